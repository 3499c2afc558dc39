// The functions that do the work go to a thread as text, so they use nothing but each other.
import { on } from 'node:events'
import { Worker } from 'node:worker_threads'
import type { Rect, Size } from '../../../lib/scene/types.ts'

/** One plane of a picture. */
export interface Plane extends Size {
  bytes: Uint8Array
}

/** Rows begin on whole words, so that four pixels are blended at once. */
interface WordPlane extends Size {
  words: Int32Array
}

interface Job {
  sources: WordPlane[]
  sizes: readonly Size[]
  /** Shared, as JavaScript reads all arrays more slowly in a thread that has ever given one away. */
  result: Uint8Array
}

/** `share` is of the row at `below`, out of 256. */
function blendRows(words: Int32Array, above: number, below: number, share: number, row: Int32Array): void {
  const rest = 256 - share
  for (let at = 0; at < row.length; at++) {
    const top = words[above + at]!
    const bottom = words[below + at]!
    const even = Math.imul(top & 0xff00ff, rest) + Math.imul(bottom & 0xff00ff, share) + 0x800080
    const odd =
      Math.imul((top >>> 8) & 0xff00ff, rest) + Math.imul((bottom >>> 8) & 0xff00ff, share) + 0x800080
    row[at] = ((even >>> 8) & 0xff00ff) | (odd & ~0xff00ff)
  }
}

function sample(row: Uint8Array, place: number): number {
  const left = row[place >> 8]!
  return left + ((Math.imul(row[(place >> 8) + 1]! - left, place & 255) + 128) >> 8)
}

/** Storing four pixels at once saves a quarter of the time. */
function stretchRow(row: Uint8Array, places: Int32Array, line: Int32Array): void {
  for (let at = 0, x = 0; at < line.length; at++, x += 4)
    line[at] =
      sample(row, places[x]!) |
      (sample(row, places[x + 1]!) << 8) |
      (sample(row, places[x + 2]!) << 16) |
      (sample(row, places[x + 3]!) << 24)
}

/** Where each of `count` pixels comes from, in 256ths of a source pixel. `from` and `span` are fractions of `side`. */
function placesAlong(from: number, span: number, side: number, count: number): Int32Array {
  const places = new Int32Array(Math.ceil(count / 4) * 4)
  for (let at = 0; at < count; at++) {
    const exact = (from + ((at + 0.5) * span) / count) * side - 0.5
    places[at] = Math.round(Math.max(0, Math.min(exact, side - 1)) * 256)
  }
  return places
}

function resample({ sources, sizes, result }: Job, view: Rect): void {
  let start = 0
  for (const [plane, { words, width, height }] of sources.entries()) {
    const size = sizes[plane]!
    const stride = words.length / height
    const columns = placesAlong(view.x, view.width, width, size.width)
    const rows = placesAlong(view.y, view.height, height, size.height)
    // One word more, for the neighbour of the last pixel.
    const row = new Uint8Array(stride * 4 + 4)
    const rowWords = new Int32Array(row.buffer, 0, stride)
    const lineWords = new Int32Array(columns.length / 4)
    const line = new Uint8Array(lineWords.buffer, 0, size.width)
    for (let y = 0; y < size.height; y++, start += size.width) {
      const above = (rows[y]! >> 8) * stride
      const share = rows[y]! & 255
      blendRows(words, above, share ? above + stride : above, share, rowWords)
      stretchRow(row, columns, lineWords)
      result.set(line, start)
    }
  }
}

const threadSource = `
const { parentPort, workerData } = require('node:worker_threads')
${[blendRows, sample, stretchRow, placesAlong, resample].join('\n')}
parentPort.on('message', (view) => parentPort.postMessage(${resample.name}(workerData, view)))`

function inWords({ bytes, width, height }: Plane): WordPlane {
  const stride = Math.ceil(width / 4) * 4
  const padded = new Uint8Array(new SharedArrayBuffer(stride * height))
  for (let y = 0; y < height; y++) padded.set(bytes.subarray(y * width, (y + 1) * width), y * stride)
  return { words: new Int32Array(padded.buffer), width, height }
}

/**
 * One frame for each view of a picture: its planes, one after another, at `sizes`. A view is in fractions of the
 * picture, and flips it where its size is negative. Sampling is bilinear, and edge pixels repeat.
 */
export async function* resampled(
  planes: readonly Plane[],
  views: readonly Rect[],
  sizes: readonly Size[],
): AsyncGenerator<Uint8Array> {
  const length = sizes.reduce((sum, { width, height }) => sum + width * height, 0)
  const job: Job = {
    sources: planes.map(inWords),
    sizes,
    result: new Uint8Array(new SharedArrayBuffer(length)),
  }
  const thread = new Worker(threadSource, { eval: true, workerData: job, execArgv: [] })
  const made = on(thread, 'message')
  try {
    thread.postMessage(views[0])
    for (const next of [...views.slice(1), undefined]) {
      await made.next()
      const frame = job.result.slice()
      // The thread makes the next frame while FFmpeg takes this one.
      if (next) thread.postMessage(next)
      yield frame
    }
  } finally {
    await thread.terminate()
  }
}
