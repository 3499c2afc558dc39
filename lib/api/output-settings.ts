import * as v from 'valibot'
import { commandOutputSchema, outputFormats, type CommandOutput, type OutputFormat } from './outputs.ts'
import { InputError } from '../errors.ts'
import { check } from '../mash/check.ts'
import { checkLimit, type Limits } from '../mash/limits.ts'
import { frameCount, mashDuration, retarget } from '../mash/settle.ts'
import { frameAt, toFrame, toSeconds, type FrameRange } from '../mash/time.ts'
import type { SettledMash } from '../mash/types.ts'
import type { Size } from '../scene/types.ts'

const mostOutputs = 32
/** A GIF counts in hundredths of a second, and browsers slow down any frame shorter than two. */
const fastestGif = 50

const outputsSchema = v.object({
  outputs: v.pipe(
    v.array(commandOutputSchema),
    v.minLength(1, 'at least one output'),
    v.maxLength(mostOutputs, `at most ${mostOutputs} outputs`),
  ),
})

function invalid(message: string): InputError {
  return new InputError(message, 'invalid_output')
}

function checkFormat(
  { outputType }: Pick<CommandOutput, 'outputType'>,
  format: string,
  field: string,
): asserts format is OutputFormat {
  const choices: readonly string[] = outputFormats[outputType]
  if (!choices.includes(format))
    throw invalid(`${field}: found "${format}", but ${outputType} output is one of ${choices.join(', ')}`)
}

/** What can be told of outputs without the mash's files. */
export function checkOutputs(outputs: unknown, limits: Limits): CommandOutput[] {
  const request = { outputs }
  check(outputsSchema, request, 'outputs', 'invalid_output')
  request.outputs.forEach((output, index) => {
    const place = `outputs[${index}]`
    if (output.format) checkFormat(output, output.format, `${place}.format`)
    checkLimit(limits, 'side', output.width ?? 0, `${place}.width`)
    checkLimit(limits, 'side', output.height ?? 0, `${place}.height`)
    checkLimit(limits, 'fps', output.fps ?? 0, `${place}.fps`)
    if ((output.to ?? Infinity) <= (output.from ?? 0))
      throw invalid(`${place}.to: it must be later than "from"`)
  })
  return request.outputs
}

/** An output with nothing left to a default. */
export interface OutputSettings extends CommandOutput {
  format: OutputFormat
  /** The mash at the output's size and rate, and the frames of it that the output has. */
  mash: SettledMash
  frames: FrameRange
  /** The mash as it was given, which the sound follows, and the same range in seconds. */
  original: SettledMash
  from: number
  to: number
}

function sizeOf({ width, height }: Partial<Size>, mash: Size, step: number): Size {
  const side = (given: number | undefined, derived: number): number =>
    given === undefined ? Math.max(step, Math.round(derived / step) * step) : Math.ceil(given / step) * step
  return {
    width: side(width, height ? (height * mash.width) / mash.height : mash.width),
    height: side(height, width ? (width * mash.height) / mash.width : mash.height),
  }
}

function framesOf(
  output: Omit<CommandOutput, 'format'>,
  original: SettledMash,
  mash: SettledMash,
  place: string,
): FrameRange {
  const total = Math.max(1, frameCount(mash))
  const duration = Number(mashDuration(original).toFixed(3))
  const past = (field: string, value: number): InputError =>
    invalid(`${place}.${field}: ${value} s is past the end of the mash, which lasts ${duration} s`)
  // In and out points that edits have left beyond the end mean nothing any more.
  const points =
    (original.range?.from ?? 0) < Math.min(duration, original.range?.to ?? Infinity)
      ? original.range
      : undefined
  const marked = output.from === undefined && output.to === undefined ? points : undefined
  const from = output.from ?? marked?.from ?? 0
  if (output.outputType === 'image') {
    const time = output.time ?? from
    if (time > duration + 0.001) throw past('time', time)
    const start = Math.min(frameAt(time, mash.fps), total - 1)
    return { start, end: start + 1 }
  }
  if (from >= duration) throw past('from', from)
  const start = Math.min(total - 1, toFrame(from, mash.fps))
  return {
    start,
    end: Math.max(start + 1, Math.min(total, toFrame(output.to ?? marked?.to ?? Infinity, mash.fps))),
  }
}

export function settleOutput(
  output: Omit<CommandOutput, 'format'> & { format: string },
  place: string,
  original: SettledMash,
  limits: Limits,
  warn: (warning: string) => void,
): OutputSettings {
  const { outputType, format } = output
  checkFormat(output, format, `${place}.format`)
  if (!frameCount(original) && outputType !== 'image')
    throw invalid('tracks: the mash has no clips, so there is nothing to render')

  const size = sizeOf(output, original, outputType === 'video' && format !== 'gif' ? 2 : 1)
  const asked = output.width || output.height ? output : original
  if ((asked.width ?? size.width) !== size.width || (asked.height ?? size.height) !== size.height)
    warn(`${format.toUpperCase()} video needs even sides, so it is ${size.width}x${size.height}`)
  checkLimit(limits, 'side', size.width, `${place}.width`)
  checkLimit(limits, 'side', size.height, `${place}.height`)

  const moves = outputType === 'video' || outputType === 'imagesequence'
  const wanted = (moves ? output.fps : undefined) ?? original.fps
  const fps = format === 'gif' ? Math.min(fastestGif, wanted) : wanted
  if (fps !== wanted) warn(`A GIF plays at most ${fastestGif} frames a second, so it has that rate`)

  const tracks = original.tracks.map((track) =>
    track.captions && output.captions === false ? { ...track, hidden: true } : track,
  )
  const mash = retarget({ ...original, tracks }, { ...size, fps })
  const frames = framesOf(output, original, mash, place)
  return {
    ...output,
    format,
    mash,
    frames,
    original,
    from: toSeconds(frames.start, fps),
    to: toSeconds(frames.end, fps),
  }
}
