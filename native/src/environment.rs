//! The settings that the engines' libraries take only from environment variables.

/// OxiDD would reserve 1 GiB for each worker's stack. The engine recurses once for each of at most
/// 2,048 variables, which takes a small part of this.
const OXIDD_STACK_BYTES: usize = 16 << 20;

/// `main` calls this before it starts any thread.
#[expect(unsafe_code)]
pub fn prepare() {
    if std::env::var_os("OXIDD_STACK_SIZE").is_none() {
        // SAFETY: no other thread has been started yet.
        unsafe { std::env::set_var("OXIDD_STACK_SIZE", OXIDD_STACK_BYTES.to_string()) };
    }
    for name in fastlec_sat::TRACE_VARIABLES {
        // SAFETY: as above.
        unsafe { std::env::remove_var(name) };
    }
}
