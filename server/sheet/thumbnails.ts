import { availableParallelism } from 'node:os'
import { call, Command, output, symbol, type Operand } from '../../ffmpeg/index.ts'
import { InputError } from '../../lib/errors.ts'
import type { Size } from '../../lib/scene/types.ts'
import { frameTimes, packetIndex } from '../media/packets.ts'
import { openVideo, showPicture, videoOf } from '../media/picture.ts'
import type { MediaFile } from '../media/types.ts'

/** A frame shows from this long before its timestamp, as it does in a mash. */
const slack = 0.001
/** Starting FFmpeg costs about as much as decoding this many pixels. */
const pixelsPerStart = 20_000_000
const longestRun = 64
const stallTimeout = 120_000

/** Groups sorted times so that decoding through to the next is never much dearer than seeking to it. */
function runsOf(file: MediaFile, times: readonly number[]): number[][] {
  const { keyTimes, width, height } = videoOf(file)
  const cheapSeconds = pixelsPerStart / (width * height * (file.facts.fps ?? 30))
  const runs: number[][] = []
  for (const time of times) {
    const run = runs.at(-1)
    const key = keyTimes.findLast((each) => each <= time) ?? 0
    if (run && run.length < longestRun && key - run.at(-1)! <= cheapSeconds) run.push(time)
    else runs.push([time])
  }
  return runs
}

async function readRun(
  file: MediaFile,
  times: readonly number[],
  size: Size,
  warn: (warning: string) => void,
  signal: AbortSignal,
): Promise<Buffer[]> {
  // Each frame is timed to the middle of second n, where n is the first sample that it is not too late for.
  // `fps` then keeps the last frame of each second, and repeats it over those that have none.
  const slot = times.reduce<Operand>((sum, time) => call('gt', symbol('T'), time + slack).add(sum), 0.5)
  const frames = openVideo(file, { from: times[0]!, to: times.at(-1)! })
    .filter('settb', 'AVTB')
    .filter('setpts', call('/', slot, symbol('TB')))
    .filter('fps', { fps: 1, start_time: 0, round: 'down', eof_action: 'pass' })
  const pictures = showPicture(frames, file, { size, format: file.facts.hasAlpha ? 'gbrap' : 'gbrp' })
  const options = { f: 'rawvideo', pix_fmt: 'rgba', fps_mode: 'passthrough', 'frames:v': times.length }
  const { stdout } = await new Command(output(pictures, { url: 'pipe:1' }, options)).run({
    signal,
    stallTimeout,
  })
  const bytes = size.width * size.height * 4
  const count = Math.floor(stdout.length / bytes)
  if (!count)
    throw new InputError(`${file.name}: no picture could be decoded at ${times[0]} s`, 'damaged_file')
  // A frame rightly shows until the next, which in a screen recording may be long after.
  const last = times[count - 1]!
  const next =
    count < times.length &&
    frameTimes(await packetIndex(file, { signal })).find((time) => time > last + slack)
  const lost = times.find((time) => next && next <= time + slack)
  if (lost !== undefined)
    warn(
      `${file.name} is damaged: from ${lost} s to ${times.at(-1)} s, thumbnails repeat the last picture that could be decoded.`,
    )
  return times.map((_, index) => stdout.subarray(Math.min(index, count - 1) * bytes).subarray(0, bytes))
}

/** The RGBA picture that a player shows at each time. */
export async function readThumbnails(
  file: MediaFile,
  times: readonly number[],
  size: Size,
  warn: (warning: string) => void,
  signal?: AbortSignal,
): Promise<Buffer[]> {
  const runs = runsOf(
    file,
    [...new Set(times)].sort((a, b) => a - b),
  )
  const pictures = new Map<number, Buffer>()
  const failure = new AbortController()
  const either = signal ? AbortSignal.any([signal, failure.signal]) : failure.signal
  const work = async (): Promise<void> => {
    for (let run; (run = runs.shift());)
      for (const [index, picture] of (await readRun(file, run, size, warn, either)).entries())
        pictures.set(run[index]!, picture)
  }
  const workers = Array.from({ length: Math.min(4, availableParallelism()) }, work)
  await Promise.all(workers.map((worker) => worker.catch((error: unknown) => failure.abort(error))))
  either.throwIfAborted()
  return times.map((time) => pictures.get(time)!)
}
