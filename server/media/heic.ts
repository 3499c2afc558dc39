// The builds of sharp on npm read a HEIC's headers, but carry no HEVC decoder.
import { createRequire } from 'node:module'
import { Worker } from 'node:worker_threads'

interface Decoded {
  width: number
  height: number
  data: Uint8ClampedArray
}

const workerSource = `
const { parentPort, workerData } = require('node:worker_threads')
require(workerData.decoder)({ buffer: workerData.bytes }).then((image) => parentPort.postMessage(image, [image.data.buffer]))
`

/** The decoder is WebAssembly that runs for seconds, prints its complaints, and never gives memory back. */
async function decodeInWorker(bytes: Uint8Array): Promise<Decoded> {
  const workerData = { bytes, decoder: createRequire(import.meta.url).resolve('heic-decode') }
  const worker = new Worker(workerSource, {
    eval: true,
    workerData,
    execArgv: [],
    stdout: true,
    stderr: true,
  })
  try {
    return await new Promise((resolve, reject) => {
      worker.on('message', resolve).on('error', reject)
      worker.on('exit', () => reject(new Error('the decoder stopped')))
    })
  } finally {
    await worker.terminate()
  }
}

/** sharp cannot be told the profile of raw pixels, and this is the simplest file that can hold both. */
function toTiff({ width, height, data }: Decoded, profile: Uint8Array = new Uint8Array()): Buffer {
  const [short, long, bytes] = [3, 4, 7]
  const header = Buffer.alloc(256)
  const entries: [tag: number, type: number, value: number, count?: number][] = [
    [256, long, width],
    [257, long, height],
    [258, short, 8], // bits a sample
    [262, short, 2], // RGB
    [273, long, header.length + profile.length], // where the pixels are
    [277, short, 4], // samples a pixel
    [279, long, data.length],
    [338, short, 2], // straight alpha
  ]
  if (profile.length) entries.push([34675, bytes, header.length, profile.length])
  header.write('II*\0\x08\0\0\0', 'latin1')
  let at = header.writeUInt16LE(entries.length, 8)
  for (const [tag, type, value, count = 1] of entries)
    at = header.writeUInt32LE(
      value,
      header.writeUInt32LE(count, header.writeUInt16LE(type, header.writeUInt16LE(tag, at))),
    )
  return Buffer.concat([header, profile, new Uint8Array(data.buffer)])
}

/** The upright picture as a TIFF, which keeps its ICC `profile`: phones shoot in Display P3. */
export async function heicToTiff(bytes: Uint8Array, profile?: Uint8Array): Promise<Buffer> {
  return toTiff(await decodeInWorker(bytes), profile)
}
