//! The parts of `toc.pb` that decide what a device gets. The numbers are bundletool's; other fields are passed over.

macro_rules! messages {
    ($($name:ident { $($field:ident: $type:ty = [$($wire:tt)*],)* })*) => {$(
        #[derive(Clone, PartialEq, prost::Message)]
        pub(super) struct $name {
            $(#[prost($($wire)*)] pub $field: $type,)*
        }
    )*};
}

messages! {
    Contents {
        variants: Vec<Variant> = [message, repeated, tag = "1"],
        packs: Vec<PackSlices> = [message, repeated, tag = "3"],
        package: String = [string, tag = "4"],
        local_testing: Option<LocalTesting> = [message, optional, tag = "5"],
    }
    LocalTesting {
        is_enabled: bool = [bool, tag = "1"],
        path: String = [string, tag = "2"],
    }
    Variant {
        targeting: Option<VariantTargeting> = [message, optional, tag = "1"],
        modules: Vec<Module> = [message, repeated, tag = "2"],
        number: u32 = [uint32, tag = "3"],
    }
    VariantTargeting {
        sdk: Option<SdkTargeting> = [message, optional, tag = "1"],
        abi: Option<Choices> = [message, optional, tag = "2"],
        density: Option<Choices> = [message, optional, tag = "3"],
        texture: Option<Choices> = [message, optional, tag = "5"],
        sdk_runtime: Option<Choice> = [message, optional, tag = "6"],
    }
    Module {
        facts: Option<ModuleFacts> = [message, optional, tag = "1"],
        apks: Vec<Split> = [message, repeated, tag = "2"],
    }
    ModuleFacts {
        name: String = [string, tag = "1"],
        was_on_demand: bool = [bool, tag = "2"],
        delivery: i32 = [int32, tag = "6"],
    }
    PackSlices {
        facts: Option<PackFacts> = [message, optional, tag = "1"],
        apks: Vec<Split> = [message, repeated, tag = "2"],
    }
    PackFacts {
        name: String = [string, tag = "1"],
        was_on_demand: bool = [bool, tag = "2"],
        delivery: i32 = [int32, tag = "4"],
    }
    Split {
        targeting: Option<Targeting> = [message, optional, tag = "1"],
        path: String = [string, tag = "2"],
        instant: Option<()> = [message, optional, tag = "5"],
    }
    Targeting {
        abi: Option<Choices> = [message, optional, tag = "1"],
        language: Option<Names> = [message, optional, tag = "3"],
        density: Option<Choices> = [message, optional, tag = "4"],
        sdk: Option<SdkTargeting> = [message, optional, tag = "5"],
        texture: Option<Choices> = [message, optional, tag = "6"],
        tier: Option<Tiers> = [message, optional, tag = "9"],
        countries: Option<Names> = [message, optional, tag = "10"],
    }
    Choices {
        values: Vec<Choice> = [message, repeated, tag = "1"],
        alternatives: Vec<Choice> = [message, repeated, tag = "2"],
    }
    Choice {
        alias: i32 = [int32, tag = "1"],
        dpi: i32 = [int32, tag = "2"],
    }
    Names {
        values: Vec<String> = [string, repeated, tag = "1"],
        alternatives: Vec<String> = [string, repeated, tag = "2"],
    }
    Tiers {
        values: Vec<i32> = [message, repeated, tag = "3"],
    }
    SdkTargeting {
        values: Vec<SdkVersion> = [message, repeated, tag = "1"],
        alternatives: Vec<SdkVersion> = [message, repeated, tag = "2"],
    }
    SdkVersion {
        min: Option<i32> = [message, optional, tag = "1"],
    }
}
