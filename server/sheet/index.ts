import { writeFile } from 'node:fs/promises'
import { basename } from 'node:path'
import { InputError } from '../../lib/errors.ts'
import { toHex, toRgba, toYuv } from '../../lib/mash/color.ts'
import { defaultLimits, type Limits } from '../../lib/mash/limits.ts'
import { graphFile } from '../media/fingerprint.ts'
import { writeWhole } from '../media/write-whole.ts'
import { probeFile } from '../media/probe.ts'
import type { MediaFile } from '../media/types.ts'
import { headerLines, headerRowsOf } from './header.ts'
import { layOutSheet, sampleTimes } from './layout.ts'
import { checkDestination, pageFormat, pageNames, type PageFormat } from './names.ts'
import { checkSheetOptions, type SheetOptions } from './options.ts'
import type { PageStyle } from './page.ts'
import type { TemplateValues } from './template.ts'
import { readThumbnails } from './thumbnails.ts'

export type { HeaderItem, SheetFont, SheetOptions } from './options.ts'

export interface SheetSettings {
  /** What the paths of fonts are relative to. By default, the working directory. */
  fontDirectory?: string
  limits?: Limits
  signal?: AbortSignal
}

export interface SheetResult {
  /** The files written, each with the seconds that its thumbnails show. */
  pages: { file: string; times: number[] }[]
  width: number
  height: number
  warnings: string[]
}

/** ffprobe's names for the demuxers that have several. */
const formatNames: Partial<Record<string, string>> = {
  mov: 'mov,mp4,m4a,3gp,3g2,mj2',
  matroska: 'matroska,webm',
}

/** Times lie over any picture, so they get a dark edge all round. */
const outlined = [...[-1, 1].flatMap((offsetX) => [-1, 1].map((offsetY) => ({ offsetX, offsetY }))), {}]

function templateValues(
  { path, format, origin, facts }: MediaFile,
  page: number,
  numberOfPages: number,
): TemplateValues {
  return {
    duration: Math.trunc(facts.duration),
    durationFractional: facts.duration.toFixed(3),
    filename: path,
    formatName: formatNames[format] ?? format,
    name: basename(path),
    numberOfPages,
    page,
    startTime: Math.trunc(origin),
    startTimeFractional: origin.toFixed(3),
  }
}

async function styleOf(
  options: SheetOptions,
  format: PageFormat,
  fontDirectory: string,
): Promise<Omit<PageStyle, 'layout'>> {
  const { createPen } = await import('./pen.ts')
  const background = toRgba(options.backgroundColor ?? options.backgroundColour ?? '#fff')
  const [light, dark] = [
    { color: '#fff', shadowColor: '#000' },
    { color: '#000', shadowColor: '#fff' },
  ]
  const onDark = background[3] >= 0.5 && toYuv(background)[0] < 126
  return {
    // JPEG has no alpha.
    backgrounds: [toHex(background), ...(format === 'jpeg' ? ['#fff'] : [])],
    titlePen: createPen(
      options.titleFont ?? '',
      { size: 32, weight: 400, ...(onDark ? light : dark) },
      fontDirectory,
    ),
    timePen: createPen(options.timeFont ?? outlined, { size: 16, weight: 700, ...light }, fontDirectory),
  }
}

/**
 * Draws thumbnails of a video on one or more pages. `output` is a file name or a template for one.
 * Whatever is wrong with the options is an `InputError`, thrown before any page is written.
 */
export async function contactSheet(
  video: string,
  output: string,
  options: SheetOptions = {},
  { fontDirectory = '.', limits = defaultLimits, signal }: SheetSettings = {},
): Promise<SheetResult> {
  checkSheetOptions(options)
  const format = pageFormat(output)
  const file = await probeFile(await graphFile(video, video, { signal }), { limits, signal })
  const { duration, type } = file.facts
  if (!file.video)
    throw new InputError(`${video}: it is ${type === 'audio' ? 'sound' : 'a still image'}, not a video`)

  // Skia and the fonts load only now, as the server package exports this function to all.
  const { drawPage, timeLabel } = await import('./page.ts')
  const style = await styleOf(options, format, fontDirectory)
  const rows = headerRowsOf(options)
  const layout = layOutSheet(options, file.facts, rows.length * style.titlePen.lineHeight, limits)
  const perPage = layout.columns * layout.rows
  const allTimes = sampleTimes(options, duration, perPage)
  const count = Math.ceil(allTimes.length / perPage)
  const values = Array.from({ length: count }, (_, index) => templateValues(file, index + 1, count))
  const headers = values.map((each) => headerLines(rows, each))
  const pages = pageNames(output, values).map((name, index) => ({
    file: name,
    times: allTimes.slice(index * perPage, (index + 1) * perPage),
  }))

  const warnings = new Set(await style.timePen.load('0123456789:.'))
  if ((options.thumbsInterval ?? 1) < 1) warnings.add('thumbsInterval was raised to its least, 1 second.')
  for (const text of new Set(headers.flat().flatMap((line) => Object.values(line))))
    for (const warning of await style.titlePen.load(text)) warnings.add(warning)
  for (const page of pages) await checkDestination(page.file, file.path)

  for (const [index, { file: name, times }] of pages.entries()) {
    const pictures = await readThumbnails(file, times, layout.thumb, (text) => warnings.add(text), signal)
    const thumbnails = pictures.map((pixels, at) => ({ pixels, label: timeLabel(times[at]!, duration) }))
    const canvas = drawPage({ header: headers[index]!, thumbnails }, { ...style, layout })
    const bytes = await (format === 'png' ? canvas.encode(format) : canvas.encode(format, 90))
    await writeWhole(name, (draft) => writeFile(draft, bytes, { signal }))
  }
  return { pages, ...layout.page, warnings: [...warnings] }
}
