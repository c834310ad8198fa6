//! The ways in for the fuzz targets.

use crate::classfile::ClassFile;
use crate::jimage::Image;

/// From bytes to an outline, its stored form and its stub.
pub fn class_file(bytes: &[u8]) {
    for (_, outline) in crate::outline::outlines(&Vec::from_iter(ClassFile::parse(bytes))) {
        assert_eq!(thermos_index::Outline::from_bytes(&outline.to_bytes()).as_ref(), Some(&outline));
        crate::stub::render(&outline, "fuzz.jar");
    }
}

pub fn image(bytes: &[u8]) {
    if let Ok(mut image) = Image::open(std::io::Cursor::new(bytes)) {
        for at in 0..image.names().count().min(8) {
            _ = image.read(at);
        }
    }
}
