// Everything that a test of the command line needs, from one import.
export * from './archives.js';
export * from './assertions.js';
export * from './disks.js';
export * from './engines.js';
export * from './files.js';
export * from './graphs.js';
export * from './kits.js';
export * from './library.js';
export * from './manifests.js';
export * from './processes.js';
export * from './public.js';
export * from './remote.js';
export * from './sandbox.js';
export * from './sdks.js';
export * from './zip-writer.js';
