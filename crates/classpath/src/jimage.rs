//! The JDK's `lib/modules`: an index of locations and strings, then the resources.

use std::io::{self, Read, Seek, SeekFrom};

use crate::container::{MAX_ENTRY_BYTES, invalid, read_capped};

const MAGIC: u32 = 0xCAFE_DADA;
const HEADER_LEN: usize = 28;
/// A compressed resource starts with its magic, two sizes, two string offsets and a flag.
const COMPRESSION_HEADER_LEN: usize = 29;
const MAX_INDEX_BYTES: u64 = 256 << 20;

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
        let number = match header {
            _ if header.starts_with(&MAGIC.to_le_bytes()) => u32::from_le_bytes,
            _ if header.starts_with(&MAGIC.to_be_bytes()) => u32::from_be_bytes,
            _ => return Err(invalid("it is not a JDK image")),
        };
        let [table, locations, strings] = [4, 5, 6].map(|at| u64::from(number(header.as_chunks().0[at])));
        let len = 8 * table + locations + strings;
        let index = read_capped((&mut reader).take(len), MAX_INDEX_BYTES)?;
        if index.len() as u64 != len {
            return Err(invalid("it is cut short"));
        }
        let (offsets, rest) = index[4 * table as usize..].split_at(4 * table as usize);
        let (locations, strings) = rest.split_at(locations as usize);
        let resource = |offset: &[u8; 4]| {
            Resource::at(locations.get(number(*offset) as usize..)?, strings, HEADER_LEN as u64 + len)
        };
        Ok(Self { resources: offsets.as_chunks().0.iter().filter_map(resource).collect(), reader })
    }

    /// The class files, in the order that [`Image::read`] numbers them.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.resources.iter().map(|resource| &*resource.name)
    }

    pub(crate) fn read(&mut self, at: usize) -> io::Result<Vec<u8>> {
        let resource = self
            .resources
            .get(at)
            .filter(|it| it.stored_len <= MAX_ENTRY_BYTES)
            .ok_or(invalid("an entry is too large"))?;
        let mut stored = vec![0; resource.stored_len as usize];
        self.reader.seek(SeekFrom::Start(resource.offset))?;
        self.reader.read_exact(&mut stored)?;
        if !resource.is_compressed {
            return Ok(stored);
        }
        // Of jlink's two schemes, only `zip` is read. The other gives bytes that are no class file.
        read_capped(
            flate2::read::ZlibDecoder::new(stored.get(COMPRESSION_HEADER_LEN..).unwrap_or_default()),
            MAX_ENTRY_BYTES,
        )
    }
}

impl Resource {
    /// A location is a run of attributes: five bits of kind, three of length less one, then a big-endian value.
    fn at(mut location: &[u8], strings: &[u8], data_start: u64) -> Option<Self> {
        let mut values = [0u64; 8];
        while let head @ 8.. = *location.split_off_first()? {
            let value = location
                .split_off(..usize::from(head & 7) + 1)?
                .iter()
                .fold(0, |value, byte| value << 8 | u64::from(*byte));
            values.get_mut(usize::from(head >> 3)).into_iter().for_each(|slot| *slot = value);
        }
        let [_, module, folder, base, extension, offset, compressed, plain] = values;
        let text = |at: u64| {
            let rest = strings.get(usize::try_from(at).ok()?..)?;
            std::ffi::CStr::from_bytes_until_nul(&rest[..rest.len().min(4096)]).ok()?.to_str().ok()
        };
        let (module, folder, base) = (text(module)?, text(folder)?, text(base)?);
        (text(extension)? == "class" && !matches!(module, "" | "modules" | "packages")).then_some(())?;
        let name = if folder.is_empty() {
            format!("{module}/{base}.class")
        } else {
            format!("{module}/{folder}/{base}.class")
        };
        let stored_len = if compressed == 0 { plain } else { compressed };
        Some(Self { name, offset: data_start.checked_add(offset)?, stored_len, is_compressed: compressed != 0 })
    }
}
