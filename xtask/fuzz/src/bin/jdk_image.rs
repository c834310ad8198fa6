//! Any bytes as a JDK's `lib/modules`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| thermos_classpath::fuzz::image(bytes));
