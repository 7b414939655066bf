// SwiftShader takes longer to compile the kernels than most tests take, and keeps them only as long as their device.
// So each worker has one page that keeps a device with its pipelines, and opens each test's page as its pop-up.

function keepDevice() {
  const pipelines = [];
  let opening: Promise<GPUDevice>;
  async function open(descriptor) {
    const device = await (await navigator.gpu.requestAdapter()).requestDevice(descriptor);
    const create = device.createComputePipelineAsync.bind(device);
    // While a pipeline lives, the device gives it again for the same code.
    device.createComputePipelineAsync = (own) => {
      pipelines.push(create(own));
      return pipelines.at(-1);
    };
    return device;
  }
  window.keptDevice = (descriptor) => {
    opening ??= open(descriptor);
    return opening;
  };
}

function borrowDevice() {
  // A blank page may not look at its opener.
  if (location.protocol === 'http:' && window.opener)
    GPUAdapter.prototype.requestDevice = (own) => window.opener.keptDevice(own);
}

/** Gives a way to open pages that have empty storage, and share one device. */
export async function openKeeper(browser, { use }) {
  const context = await browser.newContext(use);
  context.setDefaultTimeout(use.actionTimeout);
  await context.addInitScript(borrowDevice);
  const keeper = await context.newPage();
  await keeper.route('**/keeper', (route) => route.fulfill({ contentType: 'text/html', body: '' }));
  await keeper.goto('/keeper');
  await keeper.evaluate(keepDevice);
  return {
    async newPage() {
      await keeper.evaluate(() => localStorage.clear());
      const [page] = await Promise.all([keeper.waitForEvent('popup'), keeper.evaluate(() => void window.open())]);
      return page;
    },
    close: () => context.close(),
  };
}
