import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { sampleRate } from '../../media/sound.ts'
import { describe, type PlanOutput } from './output.ts'
import { mixOf } from './sound.ts'

const waveColor = '#8b7cf6'
const bytesPerMoment = 8

/** The peak in each of `columns` steps. FFmpeg's `showwavespic` would hold all the sound in memory. */
async function peaksOf(
  mix: AsyncIterable<Buffer>,
  moments: number,
  columns: number,
  advance: (share: number) => void,
): Promise<Float32Array> {
  const peaks = new Float32Array(columns)
  let moment = 0
  let rest: Buffer = Buffer.alloc(0)
  for await (const chunk of mix) {
    const bytes = rest.length ? Buffer.concat([rest, chunk]) : chunk
    let at = 0
    for (; at + bytesPerMoment <= bytes.length; at += bytesPerMoment, moment++) {
      const column = Math.floor((moment / moments) * columns)
      peaks[column] = Math.max(
        peaks[column] ?? 0,
        Math.abs(bytes.readFloatLE(at)),
        Math.abs(bytes.readFloatLE(at + 4)),
      )
    }
    rest = bytes.subarray(at)
    advance(moment / moments)
  }
  return peaks
}

/** The sound's peaks about a centre line, on transparency in a PNG and on black in a JPEG. */
export const waveformOutput: PlanOutput = (settings, assets) =>
  Promise.resolve({
    parts: [],
    weight: (settings.to - settings.from) / 2,
    result: describe(settings),
    async finish({ folder, name, signal, advance }) {
      const { width, height } = settings.mash
      const moments = Math.round((settings.to - settings.from) * sampleRate)
      const peaks = await peaksOf(
        mixOf(settings, assets, folder, signal),
        moments,
        Math.min(width, moments),
        advance,
      )
      const { createCanvas } = await import('@napi-rs/canvas')
      const canvas = createCanvas(width, height)
      const context = canvas.getContext('2d')
      context.fillStyle = waveColor
      for (let x = 0; x < width; x++) {
        const span = Math.max(1, Math.min(1, peaks[Math.floor((x / width) * peaks.length)] ?? 0) * height)
        context.fillRect(x, (height - span) / 2, 1, span)
      }
      const made = join(folder, name)
      await writeFile(
        made,
        await (settings.format === 'png' ? canvas.encode('png') : canvas.encode('jpeg', 92)),
      )
      return [{ made, file: settings.file }]
    },
  })
