//! The command line and the library, as users call them.
