import { PassThrough } from 'node:stream'
import { Command, input, output, type AudioStream } from '../../../ffmpeg/index.ts'
import { sampleRate } from '../../media/sound.ts'

type Mix = () => AsyncGenerator<Buffer, void>

/** In dB of full scale. It leaves room for the peaks between samples and those that an encoder adds. */
const ceiling = -1.5
/** What EBU R 128 reports when nothing passes its gate. */
const silence = -70
/** LU of loudness that limiting may cost before the gain is raised to make up for it. */
const tolerance = 0.3
const mostCorrections = 2

const fromDecibels = (decibels: number): number => 10 ** (decibels / 20)

function open(mix: Mix): AudioStream {
  return input(mix(), { f: 'f32le', ar: sampleRate, ac: 2 }).audio
}

function amplify(sound: AudioStream, gain: number, limit: boolean): AudioStream {
  const louder = sound.filter('volume', { volume: fromDecibels(gain) })
  return limit
    ? louder.filter('alimiter', { limit: fromDecibels(ceiling), level: false, latency: true })
    : louder
}

async function measure(
  sound: AudioStream,
  signal?: AbortSignal,
): Promise<{ loudness: number; peak: number }> {
  const meter = sound.filter('ebur128', { peak: 'sample', framelog: 'verbose' })
  const { log } = await new Command(output(meter, '-', { f: 'null' })).run({ signal })
  const last = (pattern: RegExp): number => Number([...log.matchAll(pattern)].at(-1)?.[1])
  return { loudness: last(/\bI: +(\S+) LUFS/g), peak: last(/\bPeak: +(\S+) dBFS/g) }
}

async function* atLoudness(mix: Mix, target: number, signal?: AbortSignal): AsyncGenerator<Buffer, void> {
  const { loudness, peak } = await measure(open(mix), signal)
  if (!(loudness > silence)) return yield* mix()
  let gain = target - loudness
  const limit = peak + gain > ceiling
  for (let round = 0; limit && round < mostCorrections; round++) {
    const shortfall = target - (await measure(amplify(open(mix), gain, limit), signal)).loudness
    if (!(shortfall > tolerance)) break
    gain += shortfall
  }
  const result = new PassThrough()
  const done = new Command(output(amplify(open(mix), gain, limit), result, { f: 'f32le' })).run({ signal })
  done.catch(() => result.destroy())
  try {
    yield* result
  } catch (error) {
    await done
    throw error
  } finally {
    await done.catch(() => {})
  }
}

/**
 * Measures the whole mix, and then plays it again with one steady gain, so its dynamics stay. Only peaks that
 * would pass the ceiling are limited. Silence, and sound too short to measure, stay as they are.
 */
export async function* normalise(
  mix: Mix,
  target: number,
  signal?: AbortSignal,
): AsyncGenerator<Buffer, void> {
  const passes: ReturnType<Mix>[] = []
  const begin = (): ReturnType<Mix> => passes[passes.push(mix()) - 1]!
  try {
    yield* atLoudness(begin, target, signal)
  } finally {
    // A command lets go of its input without waiting for it to remove its files.
    await Promise.allSettled(passes.map((pass) => pass.return()))
  }
}
