//! Which splits suit a device. In each dimension, the device gets the best that the split or any of its siblings offers.

use std::cmp::Reverse;

use super::toc::{Choice, Choices, SdkTargeting, Targeting};

/// By bundletool's numbers, from 1.
const ABIS: [&str; 8] = ["armeabi", "armeabi-v7a", "arm64-v8a", "x86", "x86_64", "mips", "mips64", "riscv64"];
const DENSITIES: [u32; 8] = [0xffff, 120, 160, 213, 240, 320, 480, 640];
const DENSEST: u32 = 640;
/// The best first, each with its number and the OpenGL extension that announces it.
const TEXTURES: [(i32, &str); 10] = [
    (9, "GL_KHR_texture_compression_astc_ldr"),
    (8, "GL_IMG_texture_compression_pvrtc"),
    (7, "GL_EXT_texture_compression_s3tc"),
    (6, "GL_EXT_texture_compression_dxt1"),
    (5, "GL_EXT_texture_compression_latc"),
    (4, "GL_AMD_compressed_ATC_texture"),
    (3, "GL_AMD_compressed_3DC_texture"),
    // ETC2 is part of OpenGL ES 3, which every device that runs Unreal has.
    (10, ""),
    (1, "GL_OES_compressed_ETC1_RGB8_texture"),
    (2, "GL_OES_compressed_paletted_texture"),
];

#[derive(Debug, Clone, Default)]
pub struct DeviceSpec {
    pub sdk: u32,
    /// The preferred first.
    pub abis: Vec<String>,
    /// With none, the densest resources are taken, which any screen can scale down.
    pub density: Option<u32>,
    /// Such as `en`.
    pub languages: Vec<String>,
    pub gl_extensions: Vec<String>,
}

pub(super) fn abi_name(choice: &Choice) -> Option<&'static str> {
    by_alias(&ABIS, choice)
}

fn by_alias<T: Copy>(table: &[T], choice: &Choice) -> Option<T> {
    table.get(usize::try_from(choice.alias).ok()?.checked_sub(1)?).copied()
}

impl DeviceSpec {
    pub(super) fn takes(&self, own: &Targeting, siblings: &[Targeting]) -> bool {
        let abi = |choice: &Choice| self.abis.iter().position(|abi| Some(abi.as_str()) == abi_name(choice));
        let has = |extension: &str| extension.is_empty() || self.gl_extensions.iter().any(|known| known == extension);
        let texture =
            |choice: &Choice| TEXTURES.iter().position(|(alias, extension)| *alias == choice.alias && has(extension));
        let density = |choice: &Choice| {
            let dpi = by_alias(&DENSITIES, choice).unwrap_or(choice.dpi.unsigned_abs());
            Some(density_rank(dpi, self.density.unwrap_or(DENSEST)))
        };
        let speaks = |language: &String| self.languages.contains(language);
        let takes_language = own.language.as_ref().is_none_or(|names| match names.values.as_slice() {
            [] => {
                names.alternatives.is_empty()
                    || self.languages.is_empty()
                    || self.languages.iter().any(|it| !names.alternatives.contains(it))
            }
            languages => languages.iter().any(speaks),
        });
        is_best(|it| it.abi.as_ref(), own, siblings, abi)
            && is_best(|it| it.texture.as_ref(), own, siblings, texture)
            && is_best(|it| it.density.as_ref(), own, siblings, density)
            && own.sdk.as_ref().is_none_or(|sdk| self.takes_sdk(sdk))
            && takes_language
            // Only Play knows a device's tier and country, and these are its defaults.
            && own.tier.as_ref().is_none_or(|tiers| tiers.values.iter().all(|tier| *tier == 0))
            && own.countries.as_ref().is_none_or(|countries| countries.values.is_empty())
    }

    fn takes_sdk(&self, targeting: &SdkTargeting) -> bool {
        let (own, sdk) = (lowest_sdk(targeting), i64::from(self.sdk));
        own <= sdk
            && !targeting.alternatives.iter().any(|other| (own + 1..=sdk).contains(&other.min.unwrap_or(0).into()))
    }
}

/// Android's own rule, by which scaling an image up costs about twice as much as scaling it down.
fn density_rank(dpi: u32, screen: u32) -> (Reverse<i64>, bool) {
    const UNIT: i64 = 1 << 24;
    let (dpi, screen) = (i64::from(dpi), i64::from(screen.max(1)));
    let fit = if dpi < screen { UNIT * (2 * dpi - screen) / screen } else { UNIT * screen / dpi };
    (Reverse(fit), dpi < screen)
}

pub(super) fn lowest_sdk(targeting: &SdkTargeting) -> i64 {
    targeting.values.first().and_then(|version| version.min).unwrap_or(0).into()
}

/// `rank` is lower for a better choice, and `None` for one that the device cannot use. A split with alternatives and no
/// value of its own is the fallback.
fn is_best<R: Ord>(
    dimension: fn(&Targeting) -> Option<&Choices>,
    own: &Targeting,
    siblings: &[Targeting],
    rank: impl Fn(&Choice) -> Option<R>,
) -> bool {
    let Some(own) = dimension(own).filter(|own| !own.values.is_empty() || !own.alternatives.is_empty()) else {
        return true;
    };
    let of_siblings = siblings.iter().filter_map(dimension).flat_map(|choices| &choices.values);
    match own.values.iter().chain(&own.alternatives).chain(of_siblings).filter_map(&rank).min() {
        Some(best) => own.values.iter().filter_map(&rank).any(|rank| rank == best),
        None => own.values.is_empty(),
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, sample::subsequence, test_runner::RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_device_gets_its_first_abi_and_one_of_the_two_nearest_densities(
            offered in subsequence(vec![2, 3, 4, 5, 6, 7, 8], 1..5),
            abis in subsequence(ABIS.to_vec(), 1..4).prop_shuffle(),
            screen in 100..700u32,
        ) {
            let device = DeviceSpec { abis: abis.iter().map(|abi| abi.to_string()).collect(), density: Some(screen), ..Default::default() };
            let taken = |targeting: fn(Option<Choices>) -> Targeting| {
                let only = |alias| Some(Choices { values: vec![Choice { alias, dpi: 0 }], alternatives: Vec::new() });
                let splits: Vec<_> = offered.iter().map(|alias| targeting(only(*alias))).collect();
                offered.iter().zip(&splits).filter(|(_, own)| device.takes(own, &splits)).map(|(alias, _)| *alias as usize - 1).collect::<Vec<_>>()
            };
            let indexes = || offered.iter().map(|alias| *alias as usize - 1);
            let first_abi = abis.iter().find_map(|abi| indexes().find(|index| ABIS[*index] == *abi));
            prop_assert_eq!(taken(|abi| Targeting { abi, ..Default::default() }), Vec::from_iter(first_abi));
            let above = indexes().find(|index| DENSITIES[*index] >= screen);
            let below = indexes().rfind(|index| DENSITIES[*index] <= screen);
            let densities = taken(|density| Targeting { density, ..Default::default() });
            prop_assert_eq!(densities.len(), 1);
            prop_assert!([above, below].contains(&Some(densities[0])));
        }
    }
}
