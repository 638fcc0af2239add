//! Circuit files as users have them.
