//! Training, explaining and the paper tool's command line.
