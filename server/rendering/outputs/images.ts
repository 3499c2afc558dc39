import { mkdir } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { output } from '../../../ffmpeg/index.ts'
import { InputError } from '../../../lib/errors.ts'
import { yuvToRgb } from '../graph/effects.ts'
import { filterGraphs } from '../graph/filter-graph.ts'
import { samplings } from '../graph/stage.ts'
import { inParallel } from '../parallel.ts'
import { segmentsOf } from '../segments/segments.ts'
import { stretchesOf } from '../segments/sections.ts'
import { encodeFrames } from './encode.ts'
import { describe, pictureWeight, type PlanOutput } from './output.ts'

const numberPattern = /%(?:0(\d{1,2}))?d(?!.*%(?:0\d{1,2})?d)/

export function isSequenceName(file: string): boolean {
  return numberPattern.test(basename(file))
}

function numbered(pattern: string, number: number): string {
  return pattern.replace(numberPattern, (_, digits?: string) =>
    String(number).padStart(Number(digits ?? 0), '0'),
  )
}

/** One image, or a sequence numbered from 1. Colour is kept whole, so any size is exact. */
export const imagesOutput: PlanOutput = async (settings, assets) => {
  const { mash, frames, file, format, outputType } = settings
  const count = frames.end - frames.start
  if (outputType === 'imagesequence' && !isSequenceName(file))
    throw new InputError(
      `"${basename(file)}" needs %d or %04d in its name, for each image's number`,
      'invalid_output',
    )
  const files =
    outputType === 'image' ? [file] : Array.from({ length: count }, (_, at) => numbered(file, at + 1))
  const reel = { mash, assets }
  const segments = await segmentsOf(reel, await stretchesOf(reel, frames))
  return {
    parts: [],
    weight: pictureWeight(settings, count) * 3,
    result: { ...describe(settings), ...(outputType === 'image' ? {} : { files }) },
    async finish({ folder, name, signal, advance, concurrency }) {
      const images = join(folder, name)
      await mkdir(images)
      let done = 0
      await inParallel(segments, concurrency, signal, async ({ sections, start, end }, signal) => {
        const rgb = yuvToRgb(await filterGraphs(reel, sections, samplings.whole), 'rgb24')
        // JPEG is full-range BT.601, and a PNG with BT.709's curve in its tags would show lighter than the player.
        const stream =
          format === 'png'
            ? rgb.filter('setparams', { color_primaries: 'unknown', color_trc: 'unknown' })
            : rgb
                .filter('scale', {
                  flags: 'accurate_rnd+full_chroma_inp',
                  out_color_matrix: 'bt601',
                  out_range: 'pc',
                })
                .filter('format', 'yuvj444p')
        const codec = format === 'png' ? { 'c:v': 'png' } : { 'c:v': 'mjpeg', 'q:v': 2 }
        const target = join(images.replaceAll('%', '%%'), '%d')
        const options = { ...codec, f: 'image2', start_number: start - frames.start, fps_mode: 'passthrough' }
        await encodeFrames(output(stream, target, options), end - start, { signal, advance: () => undefined })
        advance((done += end - start) / count)
      })
      return files.map((file, at) => ({ made: join(images, String(at)), file }))
    },
  }
}
