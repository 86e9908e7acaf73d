/** Starting a module's WebAssembly, where the host allows it. */
import { unpack } from './packed.js';

/** TypeScript has these only in its library for browsers. */
interface WebAssemblyHost {
  readonly Module: new (bytes: Uint8Array) => object;
  readonly Memory: new (limits: { initial: number }) => { readonly buffer: ArrayBuffer };
  readonly Instance: new (module: object, imports: object) => { readonly exports: unknown };
}

export interface Machine<Exports> {
  readonly exports: Exports;
  readonly buffer: ArrayBuffer;
}

/** Null for code that the host has refused, so that it is not asked again. */
const compiledCode = /* @__PURE__ */ new WeakMap<readonly string[], object | null>();

/**
 * An instance with `bytes` of memory, or nothing if the host lacks WebAssembly, SIMD or the memory,
 * or forbids them. The memory never grows: that would detach its buffer, after which V8 runs every
 * loop over a typed array in the process more slowly.
 */
export function startMachine<Exports>(
  code: readonly string[],
  bytes: number,
): Machine<Exports> | undefined {
  try {
    const host = (globalThis as unknown as { WebAssembly: WebAssemblyHost }).WebAssembly;
    if (!compiledCode.has(code)) {
      compiledCode.set(code, null);
      compiledCode.set(code, new host.Module(Uint8Array.from(unpack(code))));
    }
    const module = compiledCode.get(code);
    if (!module) return undefined;
    const memory = new host.Memory({ initial: Math.ceil(bytes / 65536) });
    const { exports } = new host.Instance(module, { env: { memory }, Math });
    return { exports: exports as Exports, buffer: memory.buffer };
  } catch {
    return undefined;
  }
}
