//! Any bytes as a class file.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| thermos_classpath::fuzz::class_file(bytes));
