import { explained } from './errors.js';

const compiled = new Map<string, WebAssembly.Module>();

/** Instantiates a kernel, which is given in Base64, and returns its exports. */
export function instantiate<Exports>(kernel: string): Exports {
  const module = compiled.get(kernel) ?? new WebAssembly.Module(Buffer.from(kernel, 'base64'));
  compiled.set(kernel, module);
  try {
    return new WebAssembly.Instance(module).exports as Exports;
  } catch (error) {
    throw explained(error);
  }
}
