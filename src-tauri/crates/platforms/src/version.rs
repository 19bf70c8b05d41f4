use semver::Prerelease;

/// A version in a form that can be compared. Only versions of one platform are comparable.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version {
    /// Most significant first, without trailing zeros.
    parts: Vec<u64>,
    prerelease: Prerelease,
    number: u64,
}

impl Version {
    /// A version that the engine's own rule turned into one integer.
    pub fn from_number(number: u64) -> Self {
        Self { parts: vec![number], prerelease: Prerelease::EMPTY, number }
    }

    pub fn from_parts(mut parts: Vec<u64>) -> Self {
        const PART: u64 = 1_000_000;
        let first_three = (0..3).map(|index| parts.get(index).copied().unwrap_or(0));
        let number = first_three.fold(0, |sum: u64, part| sum.saturating_mul(PART).saturating_add(part));
        while parts.last() == Some(&0) {
            parts.pop();
        }
        Self { parts, prerelease: Prerelease::EMPTY, number }
    }

    /// Semantic versioning, but with a leading `v`, leading zeros and any number of parts allowed.
    pub fn lenient(text: &str) -> Option<Self> {
        let text = text.trim().trim_start_matches(['v', 'V']);
        let text = text.split_once('+').map_or(text, |(version, _build)| version);
        let (numbers, prerelease) = text.split_once('-').unwrap_or((text, ""));
        Some(Self { prerelease: Prerelease::new(prerelease).ok()?, ..Self::from_parts(dotted(numbers)?) })
    }

    /// The engine's integer. For a studio's own platform it is the first three parts, six digits each: good for
    /// drawing, while ordering uses the whole version.
    pub fn number(&self) -> u64 {
        self.number
    }
}

/// Digits and nothing else; `str::parse` would also take a sign.
pub(crate) fn whole_number(text: &str) -> Option<u64> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok()).flatten()
}

pub(crate) fn dotted(text: &str) -> Option<Vec<u64>> {
    text.trim().split('.').map(whole_number).collect()
}

/// Shifts each part and ORs them, unmasked, as the engine does.
pub(crate) fn packed(parts: &[u64], shifts: &[u32]) -> Option<Version> {
    let shifted = parts.iter().zip(shifts).map(|(part, shift)| part.checked_mul(1 << shift));
    shifted.into_iter().try_fold(0, |all, part| Some(all | part?)).map(Version::from_number)
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use crate::Platforms;

    fn number(platform: &str, text: &str) -> Option<u64> {
        Platforms::built_in().get(platform).version(text).map(|version| version.number())
    }

    #[test]
    fn each_platform_converts_as_the_engine_does() {
        for (platform, text, expected) in [
            ("Android", "r25b", Some(250200)),
            ("Android", "r27", Some(270000)),
            ("Android", "r27c", Some(270300)),
            ("Android", "r26-beta1", Some(260000)),
            ("Android", "r29b", Some(290200)),
            ("Android", "25.1.8937393", None),
            ("Android", "10.1a", None),
            ("Linux", "v22_clang-16.0.6-centos7", Some(22)),
            ("LinuxArm64", "Ubuntu 22.04", Some(1)),
            ("Linux", "v25", None),
            ("Win64", "10.0.22621.0", Some(167794781)),
            ("Win64", "10.9.99999.0", Some(168396447)),
            ("Win64", "1.00", Some(16777216)),
            ("Win64", "10", None),
            ("Mac", "15.2", Some(251789312)),
            ("IOS", "26.1.1", Some(436273408)),
            ("TVOS", "1100.0.0.0", Some(18454937600)),
            ("VisionOS", "16", None),
            ("Mac", "16.0 beta", None),
        ] {
            assert_eq!(number(platform, text), expected, "{platform} {text}");
        }
        assert_eq!(Platforms::built_in().get("Android").software_version("34").unwrap().number(), 340000);
    }

    #[test]
    fn other_platforms_read_semver_leniently() {
        let kit = Platforms::built_in().get("Kit");
        let ordered =
            ["2.0.0-rc.1", "2.0.0-rc.10", "v2", "9.9", "9.10", "9.10.000.4"].map(|text| kit.version(text).unwrap());
        assert!(ordered.windows(2).all(|pair| pair[0] < pair[1]));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn android_orders_by_number_then_letter(a in (1..99u8, b'a'..=b'z'), b in (1..99u8, b'a'..=b'z')) {
            let [x, y] = [a, b].map(|(release, letter)| number("Android", &format!("r{release}{}", letter as char)));
            prop_assert_eq!(x.cmp(&y), a.cmp(&b));
        }

        #[test]
        fn dotted_versions_order_by_their_parts(a: [u8; 3], b: [u8; 3], platform in "Win64|Mac|Kit") {
            let [x, y] = [a, b].map(|[major, minor, patch]| number(&platform, &format!("{major}.{minor}.{patch}")));
            prop_assert_eq!(x.cmp(&y), a.cmp(&b));
        }

        #[test]
        fn a_number_too_large_does_not_convert(digits in "[1-9][0-9]{20,30}") {
            for (platform, text) in [("Android", format!("r{digits}")), ("Linux", format!("v{digits}_a")), ("Mac", format!("{digits}.0"))] {
                prop_assert_eq!(number(platform, &text), None);
            }
        }
    }
}
