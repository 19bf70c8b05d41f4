// Engine skeletons: the few files that say which version an engine is and which SDKs it wants.
export const CLANG = 'v26_clang-20.1.8-rockylinux8';

const UE_5_8 = {
  Android: {
    MainVersion: 'r27c',
    MinVersion: 'r27c',
    MaxVersion: 'r29',
    AutoSDKDirectory: '-28',
    MinSoftwareVersion: '26',
    MaxSoftwareVersion: '36',
  },
  Linux: { MainVersion: CLANG, MinVersion: CLANG, MaxVersion: CLANG },
  LinuxArm64: { ParentSDKFile: '../Linux/Linux_SDK.json' },
  Windows: { MainVersion: '10.0.22621.0', MinVersion: '10.0.19041.0', MaxVersion: '10.9.99999.0' },
  Apple: {
    MainVersion: '26.1.1',
    MinVersion: '15.2.0',
    MaxVersion: '27.9.0',
    MinVersion_Win64: '1100.0.0.0',
    MaxVersion_Win64: '8999.0',
  },
  Mac: { ParentSDKFile: '../Apple/Apple_SDK.json' },
  IOS: { ParentSDKFile: '../Apple/Apple_SDK.json' },
  TVOS: { ParentSDKFile: '../IOS/IOS_SDK.json' },
  VisionOS: { ParentSDKFile: '../IOS/IOS_SDK.json' },
};

/** An engine of `version`. `sdks` maps a folder under Config/ to its SDK file; the default is what 5.8 has. */
export function engineTree({ version = '5.8.0', sdks = UE_5_8 } = {}) {
  const [MajorVersion, MinorVersion, PatchVersion] = version.split('.').map(Number);
  const build = { MajorVersion, MinorVersion, PatchVersion, Changelist: 0 };
  const files = Object.entries(sdks).map(([platform, keys]) => sdkFile(platform, keys, 'Engine'));
  return Object.assign({ 'Engine/Build/Build.version': JSON.stringify(build, null, 2) }, ...files);
}

/** A tree with one platform's SDK file, by default in the engine that `studio` makes. */
export function sdkFile(platform, keys, folder = 'ue/Engine') {
  return { [`${folder}/Config/${platform}/${platform}_SDK.json`]: JSON.stringify(keys, null, 2) };
}
