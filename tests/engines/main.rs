//! The engines against brute force and each other.
