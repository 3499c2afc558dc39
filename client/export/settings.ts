import {
  outputFormats,
  type CommandOutput,
  type OutputFormat,
  type OutputType,
} from '../../lib/api/outputs.ts'
import type { CaptionFormat } from '../../lib/captions/cue.ts'
import { mashDuration } from '../../lib/mash/settle.ts'
import type { SettledMash } from '../../lib/mash/types.ts'

export type Kind = OutputType | 'captions'
export type Format = OutputFormat | CaptionFormat

/** The formats on offer, by kind. */
export type Offer = Partial<Record<Kind, readonly Format[]>>

/** What the dialog holds for one output. An empty number means the mash's own. */
export interface Settings {
  kind: Kind
  format: Format
  /** `mash`, `custom` or a preset such as `1080x1920`. */
  size: string
  width?: number
  height?: number
  fps?: number
  crf?: number
  range: 'whole' | 'marked' | 'custom'
  from: number
  to: number
  time: number
  copy: boolean
  loudness?: number
  burnCaptions: boolean
}

export const sizePresets = {
  '16:9': ['3840x2160', '1920x1080', '1280x720', '640x360'],
  '9:16': ['1080x1920', '720x1280'],
  '1:1': ['1080x1080', '720x720'],
}
export const rates = [10, 15, 23.976, 24, 25, 29.97, 30, 50, 59.94, 60]
export const qualities = { qualitySmall: 28, qualityStandard: undefined, qualityHigh: 18, qualityBest: 12 }
export const loudnesses = {
  loudnessOff: undefined,
  loudnessOnline: -14,
  loudnessPodcast: -16,
  loudnessBroadcast: -23,
}

export function hasCaptions({ tracks }: SettledMash): boolean {
  return tracks.some(({ captions, hidden, clips }) => captions && !hidden && clips.length)
}

/** `localFormats` are those that the browser can write, when it is the one that exports. */
export function offerFor(mash: SettledMash, localFormats?: readonly OutputFormat[]): Offer {
  const offer: Offer = {}
  for (const kind of localFormats
    ? (['video', 'audio', 'image'] as const)
    : (Object.keys(outputFormats) as OutputType[])) {
    const formats = outputFormats[kind].filter((format) => localFormats?.includes(format) ?? true)
    if (formats.length) offer[kind] = formats
  }
  return hasCaptions(mash) ? { ...offer, captions: ['srt', 'vtt'] } : offer
}

export function markedRange(mash: SettledMash): { from: number; to: number } {
  const duration = mashDuration(mash)
  return {
    from: Math.min(mash.range?.from ?? 0, duration),
    to: Math.min(mash.range?.to ?? duration, duration),
  }
}

export function isMarked({ range }: SettledMash): boolean {
  return range?.from !== undefined || range?.to !== undefined
}

/** The first kind on offer that `taken` lacks, over the mash's in and out points. */
export function initialSettings(mash: SettledMash, offer: Offer, time: number, taken: Kind[] = []): Settings {
  const kinds = Object.keys(offer) as Kind[]
  const kind = kinds.find((kind) => !taken.includes(kind)) ?? kinds[0] ?? 'video'
  const range = isMarked(mash) ? 'marked' : 'whole'
  const format = offer[kind]?.[0] ?? 'mp4'
  return { kind, format, size: 'mash', range, ...markedRange(mash), time, copy: false, burnCaptions: true }
}

/** Which settings have a meaning for an output. */
export function fieldsOf({
  kind,
  format,
}: Settings): Record<'size' | 'fps' | 'quality' | 'range' | 'copy' | 'loudness' | 'captions', boolean> {
  const film = kind === 'video' && format !== 'gif'
  const moving = kind === 'video' || kind === 'imagesequence'
  return {
    size: kind !== 'audio' && kind !== 'captions',
    fps: moving,
    quality: film,
    range: kind !== 'image',
    copy: film && format !== 'webm',
    loudness: film || kind === 'audio',
    captions: moving || kind === 'image',
  }
}

export function rangeOf({ range, from, to }: Settings, mash: SettledMash): { from: number; to: number } {
  return range === 'custom'
    ? { from, to }
    : range === 'marked'
      ? markedRange(mash)
      : { from: 0, to: mashDuration(mash) }
}

/** Only what the user chose is written, so that the renderer's own defaults stand for the rest. */
export function outputOf(settings: Settings, mash: SettledMash): CommandOutput | undefined {
  const { kind, format, size, range } = settings
  if (kind === 'captions') return undefined
  const has = fieldsOf(settings)
  const [width, height] =
    size === 'custom' ? [settings.width, settings.height] : size === 'mash' ? [] : size.split('x').map(Number)
  const output: CommandOutput = {
    outputType: kind,
    format: format as OutputFormat,
    ...(has.size && { width, height }),
    ...(has.fps && { fps: settings.fps }),
    ...(has.quality && { crf: settings.crf }),
    ...(has.range
      ? (range === 'custom' || isMarked(mash)) && rangeOf(settings, mash)
      : { time: settings.time }),
    ...(has.copy && settings.copy && { copy: true }),
    ...(has.loudness && { loudness: settings.loudness }),
    ...(has.captions && !settings.burnCaptions && { captions: false }),
  }
  return Object.fromEntries(
    Object.entries(output).filter(([, value]) => value !== undefined),
  ) as CommandOutput
}
