//! The JDK's `lib/modules`: an index of locations and strings, then the resources.

use std::ffi::CStr;
use std::io::{self, Read, Seek, SeekFrom};

use crate::container::{MAX_ENTRY_BYTES, invalid, read_capped};

const MAGIC: u32 = 0xCAFE_DADA;
const HEADER_LEN: usize = 28;
/// A compressed resource starts with its magic, two sizes, two string offsets and a flag.
const COMPRESSION_HEADER_LEN: usize = 29;
const MAX_INDEX_BYTES: u64 = 256 << 20;
const MAX_STRING_BYTES: usize = 4096;

pub(crate) struct Image<R> {
    reader: R,
    resources: Vec<Resource>,
}

struct Resource {
    /// As in `java.base/java/util/Map.class`.
    name: String,
    offset: u64,
    stored_len: u64,
    is_compressed: bool,
}

impl<R: Read + Seek> Image<R> {
    pub(crate) fn open(mut reader: R) -> io::Result<Self> {
        let mut header = [0; HEADER_LEN];
        reader.read_exact(&mut header)?;
        let decode = if header.starts_with(&MAGIC.to_le_bytes()) {
            u32::from_le_bytes
        } else if header.starts_with(&MAGIC.to_be_bytes()) {
            u32::from_be_bytes
        } else {
            return Err(invalid("it is not a JDK image"));
        };
        let (fields, _) = header.as_chunks();
        let table_len = 4 * u64::from(decode(fields[4]));
        let locations_len = u64::from(decode(fields[5]));
        let strings_len = u64::from(decode(fields[6]));

        // The index is a hash table, a table of offsets into the locations, the locations and the strings.
        let index_len = 2 * table_len + locations_len + strings_len;
        let index = read_capped((&mut reader).take(index_len), MAX_INDEX_BYTES)?;
        if index.len() as u64 != index_len {
            return Err(invalid("it is cut short"));
        }
        let (_hash_table, rest) = index.split_at(table_len as usize);
        let (offsets, rest) = rest.split_at(table_len as usize);
        let (locations, strings) = rest.split_at(locations_len as usize);

        let data_start = HEADER_LEN as u64 + index_len;
        let (offsets, _) = offsets.as_chunks();
        let mut resources = Vec::new();
        for &offset in offsets {
            if let Some(location) = locations.get(decode(offset) as usize..) {
                resources.extend(Resource::at(location, strings, data_start));
            }
        }
        Ok(Self { reader, resources })
    }

    /// The class files, in the order that [`Image::read`] numbers them.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.resources.iter().map(|resource| &*resource.name)
    }

    pub(crate) fn read(&mut self, at: usize) -> io::Result<Vec<u8>> {
        let resource = match self.resources.get(at) {
            Some(resource) if resource.stored_len <= MAX_ENTRY_BYTES => resource,
            _ => return Err(invalid("an entry is too large")),
        };
        let mut stored = vec![0; resource.stored_len as usize];
        self.reader.seek(SeekFrom::Start(resource.offset))?;
        self.reader.read_exact(&mut stored)?;
        if !resource.is_compressed {
            return Ok(stored);
        }
        // Of jlink's two schemes, only `zip` is read. The other gives bytes that are no class file.
        let compressed = stored.get(COMPRESSION_HEADER_LEN..).unwrap_or_default();
        read_capped(flate2::read::ZlibDecoder::new(compressed), MAX_ENTRY_BYTES)
    }
}

impl Resource {
    /// The resource at the start of `location`, if it is a class file.
    fn at(location: &[u8], strings: &[u8], data_start: u64) -> Option<Self> {
        let [_, module, folder, base, extension, offset, compressed_len, plain_len] = attributes(location)?;
        let module = string_at(strings, module)?;
        let folder = string_at(strings, folder)?;
        let base = string_at(strings, base)?;
        if string_at(strings, extension)? != "class" || matches!(module, "" | "modules" | "packages") {
            return None;
        }
        let name = if folder.is_empty() {
            format!("{module}/{base}.class")
        } else {
            format!("{module}/{folder}/{base}.class")
        };
        let is_compressed = compressed_len != 0;
        let stored_len = if is_compressed { compressed_len } else { plain_len };
        Some(Self { name, offset: data_start.checked_add(offset)?, stored_len, is_compressed })
    }
}

/// The values of a location's attributes, by kind. Each attribute is five bits of kind, three of length less one, then
/// a big-endian value. Kind zero ends them.
fn attributes(mut location: &[u8]) -> Option<[u64; 8]> {
    let mut values = [0; 8];
    loop {
        let head = *location.split_off_first()?;
        let kind = usize::from(head >> 3);
        if kind == 0 {
            return Some(values);
        }
        let len = usize::from(head & 7) + 1;
        let mut value = 0;
        for &byte in location.split_off(..len)? {
            value = value << 8 | u64::from(byte);
        }
        if let Some(slot) = values.get_mut(kind) {
            *slot = value;
        }
    }
}

fn string_at(strings: &[u8], offset: u64) -> Option<&str> {
    let rest = strings.get(usize::try_from(offset).ok()?..)?;
    let capped = &rest[..rest.len().min(MAX_STRING_BYTES)];
    CStr::from_bytes_until_nul(capped).ok()?.to_str().ok()
}
