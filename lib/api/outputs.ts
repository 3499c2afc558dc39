import * as v from 'valibot'

/** The file formats of each kind of output. The first is the default. */
export const outputFormats = {
  video: ['mp4', 'webm', 'mov', 'gif'],
  audio: ['mp3', 'wav', 'm4a'],
  image: ['png', 'jpg'],
  imagesequence: ['png', 'jpg'],
  waveform: ['png', 'jpg'],
} as const

export type OutputType = keyof typeof outputFormats
export type OutputFormat = (typeof outputFormats)[OutputType][number]

export const x264Presets = [
  'ultrafast',
  'superfast',
  'veryfast',
  'faster',
  'fast',
  'medium',
  'slow',
  'slower',
  'veryslow',
  'placebo',
] as const

const outputTypes = Object.keys(outputFormats) as OutputType[]
const formats = [...new Set(Object.values(outputFormats).flat())]
const oneOf = (names: readonly string[]): string => `one of ${names.join(', ')}`
const seconds = v.optional(v.pipe(v.number(), v.minValue(0, 'seconds, 0 or more')))
const side = v.optional(
  v.pipe(v.number(), v.integer('a whole number'), v.minValue(1, 'a number of 1 or more')),
)
const crfRange = 'a number from 0 to 51'
const loudnessRange = 'LUFS from -70 to -5'

export const commandOutputSchema = v.object({
  outputType: v.picklist(outputTypes, oneOf(outputTypes)),
  format: v.optional(v.picklist(formats, oneOf(formats))),
  /** The moment of an image. */
  time: seconds,
  /** The range. Each end defaults to the mash's in or out point, and then to the mash's own end. */
  from: seconds,
  to: seconds,
  /** With one side given, the other keeps the mash's aspect. */
  width: side,
  height: side,
  fps: v.optional(v.pipe(v.number(), v.minValue(0.01, 'a number of 0.01 or more'))),
  preset: v.optional(v.picklist(x264Presets, oneOf(x264Presets))),
  crf: v.optional(v.pipe(v.number(), v.minValue(0, crfRange), v.maxValue(51, crfRange))),
  /** Reuse source packets where that is safe. */
  copy: v.optional(v.boolean()),
  /** Normalise the sound to this integrated loudness. */
  loudness: v.optional(v.pipe(v.number(), v.minValue(-70, loudnessRange), v.maxValue(-5, loudnessRange))),
  /** False leaves caption tracks out of the picture. */
  captions: v.optional(v.boolean()),
})

/** One thing to render. */
export type CommandOutput = v.InferInput<typeof commandOutputSchema>
