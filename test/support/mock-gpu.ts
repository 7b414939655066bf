import { openGpu } from '../../src/cli/adapter.ts';

/** A real device, which `change` may tamper with before the engine sees it. */
export function mockGpu(change, options = {}) {
  return openGpu(options, (adapter) => {
    const request = adapter.requestDevice.bind(adapter);
    adapter.requestDevice = async (wanted) => {
      const device = await request(wanted);
      change(device);
      return device;
    };
  });
}

/** Replaces a method by one that is handed the real method first. */
export function around(object, name, replacement) {
  const real = object[name].bind(object);
  object[name] = (...given) => replacement(real, ...given);
}
