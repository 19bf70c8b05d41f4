//! One `.apk`: which app it is, which processors it runs on, and which `.obb` files are its own.

use std::path::Path;

use turnkey_store::{StoreError, ZipFile};

const OBB_KINDS: [&str; 4] = ["main", "patch", "overflow1", "overflow2"];

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Apk {
    /// The package's name and version code, if its manifest can be read.
    pub identity: Option<(String, u32)>,
    /// None for an app with no native code.
    pub abis: Vec<String>,
}

impl Apk {
    pub fn read(path: &Path) -> Result<Self, StoreError> {
        let zip = ZipFile::open(path)?;
        let abi = |name: &str| Some(name.strip_prefix("lib/")?.split_once('/')?.0.to_owned());
        let mut abis: Vec<_> = zip.names().filter_map(abi).collect();
        abis.sort();
        abis.dedup();
        Ok(Self { identity: zip.read("AndroidManifest.xml")?.and_then(|manifest| identity(&manifest)), abis })
    }

    /// The names that its OBBs can have, for a server that lists no folders.
    pub fn obb_names(&self) -> Vec<String> {
        self.identity
            .iter()
            .flat_map(|(package, code)| OBB_KINDS.map(|kind| format!("{kind}.{code}.{package}.obb")))
            .collect()
    }

    /// Those of `names` that are its OBBs, each with its package. Of each kind it is the one with the app's version code,
    /// or else the latest before it, as an update that changed no content leaves it.
    pub fn obbs<'a>(&self, names: &'a [String]) -> Vec<(&'a str, &'a str)> {
        let all: Vec<_> = names.iter().filter_map(|name| Some((name.as_str(), obb_parts(name)?))).collect();
        let (package, latest) = match (&self.identity, all.first()) {
            (Some((package, code)), _) => (package.as_str(), *code),
            (None, Some((_, (.., first)))) if all.iter().all(|(_, (.., package))| package == first) => {
                (*first, u32::MAX)
            }
            _ => return Vec::new(),
        };
        let best = |kind: &&str| {
            let fitting = all.iter().filter(|(_, parts)| parts.0 == *kind && parts.1 <= latest && parts.2 == package);
            fitting.max_by_key(|(_, parts)| parts.1).map(|(name, parts)| (*name, parts.2))
        };
        OBB_KINDS.iter().filter_map(best).collect()
    }
}

/// The kind, version and package of `main.7.com.studio.game.obb`.
fn obb_parts(name: &str) -> Option<(&str, u32, &str)> {
    let (kind, rest) = name.strip_suffix(".obb")?.split_once('.')?;
    let (version, package) = rest.split_once('.').filter(|(_, package)| is_package(package))?;
    Some((kind, version.parse().ok()?, package))
}

/// A package's name becomes a folder on the device, so nothing else may pass for one.
pub(crate) fn is_package(name: &str) -> bool {
    name.split('.').all(crate::is_name)
}

/// Reads the first element of Android's binary XML, which is a list of chunks whose strings are in the first one.
fn identity(manifest: &[u8]) -> Option<(String, u32)> {
    const STRINGS: usize = 0x0001;
    const START_ELEMENT: usize = 0x0102;
    let (mut rest, mut strings) = (manifest.get(number::<2>(manifest, 2)?..)?, None);
    let element = loop {
        let (chunk, after) = rest.split_at_checked(number::<4>(rest, 4).filter(|size| *size >= 8)?)?;
        match number::<2>(chunk, 0)? {
            STRINGS => strings = Some(chunk),
            START_ELEMENT => break chunk.get(number::<2>(chunk, 2)?..)?,
            _ => {}
        }
        rest = after;
    };
    let (start, size, count) = (number::<2>(element, 8)?, number::<2>(element, 10)?, number::<2>(element, 12)?);
    let value = |wanted: &str| {
        let mut attributes = (0..count).map_while(|index| element.get(start + index * size..));
        let is_wanted = |attribute: &&[u8]| {
            number::<4>(attribute, 4).and_then(|name| string(strings?, name)).is_some_and(|name| name == wanted)
        };
        number::<4>(attributes.find(is_wanted)?, 16)
    };
    let package = string(strings?, value("package")?).filter(|package| is_package(package))?;
    Some((package, value("versionCode").unwrap_or(0).try_into().ok()?))
}

/// Only strings shorter than 128 characters, which have their length in one unit.
fn string(pool: &[u8], index: usize) -> Option<String> {
    const IS_UTF8: usize = 0x100;
    let offset = number::<4>(pool, number::<2>(pool, 2)?.checked_add(index.checked_mul(4)?)?)?;
    let bytes = pool.get(number::<4>(pool, 20)?.checked_add(offset)?..)?;
    if number::<4>(pool, 16)? & IS_UTF8 != 0 {
        return String::from_utf8(bytes.get(2..2 + number::<1>(bytes, 1)?)?.to_vec()).ok();
    }
    let units = bytes.get(2..2 + 2 * number::<2>(bytes, 0).filter(|length| *length < 128)?)?.chunks(2);
    String::from_utf16(&units.map(|unit| u16::from_le_bytes([unit[0], unit[1]])).collect::<Vec<_>>()).ok()
}

fn number<const BYTES: usize>(bytes: &[u8], at: usize) -> Option<usize> {
    Some(bytes.get(at..)?.first_chunk::<BYTES>()?.iter().rfold(0, |sum, byte| sum << 8 | usize::from(*byte)))
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    fn words(numbers: &[u32]) -> Vec<u8> {
        numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
    }

    fn chunk(kind: u32, header_size: u32, body: Vec<u8>) -> Vec<u8> {
        [words(&[kind | header_size << 16, body.len() as u32 + 8]), body].concat()
    }

    fn manifest(package: &str, code: u32, is_utf8: bool) -> Vec<u8> {
        let encoded = ["versionCode", "package", package].map(|text| match is_utf8 {
            true => [&[text.len() as u8; 2], text.as_bytes(), &[0]].concat(),
            false => [text.len() as u16]
                .into_iter()
                .chain(text.encode_utf16())
                .chain([0])
                .flat_map(u16::to_le_bytes)
                .collect(),
        });
        let (first, second) = (encoded[0].len() as u32, encoded[1].len() as u32);
        let pool =
            [words(&[3, 0, u32::from(is_utf8) << 8, 40, 0, 0, first, first + second]), encoded.concat()].concat();
        let attributes = [!0, 0, !0, 0x1000_0008, code, !0, 1, 2, 0x0300_0008, 2];
        let element = words(&[&[1, !0, !0, 0, 20 | 20 << 16, 2, 0][..], &attributes].concat());
        chunk(3, 8, [chunk(1, 28, pool), chunk(0x180, 8, Vec::new()), chunk(0x102, 16, element)].concat())
    }

    #[test]
    fn an_app_takes_its_own_latest_obb_of_each_kind() {
        let names = ["main.3.a.b.obb", "main.5.a.b.obb", "main.9.a.b.obb", "patch.7.a.b.obb", "main.7.c.d.obb"]
            .map(str::to_owned);
        let known = Apk { identity: Some(("a.b".to_owned(), 7)), abis: Vec::new() };
        assert_eq!(known.obbs(&names), [("main.5.a.b.obb", "a.b"), ("patch.7.a.b.obb", "a.b")]);
        assert_eq!(Apk::default().obbs(&names), []);
        assert_eq!(Apk::default().obbs(&names[..3]), [("main.9.a.b.obb", "a.b")]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_manifest_reads_back_and_a_damaged_one_names_no_other_folder(
            package in r"[a-z]{1,8}(\.[a-zA-Z][a-z0-9_]{0,8}){1,3}", code: u32, is_utf8: bool, at: prop::sample::Index, byte: u8,
        ) {
            let mut bytes = manifest(&package, code, is_utf8);
            prop_assert_eq!(identity(&bytes), Some((package, code)));
            *at.get_mut(&mut bytes) = byte;
            prop_assert!(identity(&bytes).is_none_or(|(package, _)| !package.contains(['/', ' ']) && !package.contains("..")));
        }
    }
}
