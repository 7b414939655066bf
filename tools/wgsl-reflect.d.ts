// The package's main entry is CommonJS under "type": "module", which Node refuses; its ES build has no types.
declare module 'wgsl_reflect/wgsl_reflect.module.js' {
  export * from 'wgsl_reflect';
}
