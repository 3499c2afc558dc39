import { InputError } from '../errors.ts'
import type { Cue } from './cue.ts'
import { plainText } from './markup.ts'

export interface Captions {
  /** In order of their starts. They may overlap. */
  cues: Cue[]
  /** What was guessed or left out, with the file's name and the line. */
  warnings: string[]
}

const arrow = / ?(?:[-–—]{1,3} ?>|→) ?/
const stamp = /(?:(\d+) ?: ?)?(\d+) ?: ?(\d+)(?: ?([,.:;]) ?(\d+))?/
const timingLine = new RegExp(
  `^(?:\\d+ )?${stamp.source}${arrow.source}${stamp.source}(?: [a-z]\\w*:.*)?$`,
  'i',
)
const brokenTimingLine = /^-?\d\S*[:.,]\S* ?-->|--> ?\d+:\d|^\d+:\d+:\d+[,.]\d+\W{1,5}\d+:\d+:/
const cueNumber = /^#?\d+[.:)]?$/
const vttBlock = /^(NOTE|STYLE|REGION)( |$)/

type Stamp = (string | undefined)[]

function secondsOf([hours = '0', minutes, seconds, , fraction = '0']: Stamp): number {
  const whole = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)
  return Math.round((whole + Number(`0.${fraction}`)) * 1000) / 1000
}

/** Why a time may have been meant otherwise. */
function doubtOf([, , , mark = '', fraction]: Stamp): string | undefined {
  if (fraction === undefined || fraction.length === 3) return undefined
  const other = /[:;]/.test(mark) ? 'frames' : 'milliseconds'
  return `"${mark}${fraction}" was read as 0.${fraction} s, but may count ${other}. Write three digits to be sure.`
}

/** The lines between two timing lines, less the second cue's number or name. */
function withoutNextLabel(lines: string[], isVtt: boolean): string[] {
  const last = lines.findLastIndex(Boolean)
  const touchesNext = last === lines.length - 1
  const standsApart = lines[last - 1] === ''
  // A number that touches neither is the next cue's, unless this cue would then have no text.
  const isLabel = cueNumber.test(lines[last] ?? '')
    ? touchesNext || (standsApart && lines.findIndex(Boolean) < last)
    : isVtt && touchesNext && standsApart
  return isLabel ? lines.slice(0, last) : lines
}

function withoutComments(lines: string[]): string[] {
  let inComment = false
  return lines.filter((line, index) => {
    if (lines[index - 1] === '') inComment = vttBlock.test(line)
    return !inComment
  })
}

/** Reads SubRip or WebVTT, whichever the text is. Throws an `InputError` that gives the line. */
export function parseCaptions(text: string, name: string): Captions {
  const lines = text.split(/\r\n|[\r\n]/).map((line) =>
    line
      .replace(/[\t ]+/g, ' ')
      .replaceAll('\x1a', '')
      .trim(),
  )
  const isVtt = lines.find(Boolean)?.startsWith('WEBVTT') ?? false
  const at = (index: number): string => `${name}, line ${index + 1}`
  const refuse = (message: string): never => {
    throw new InputError(message, 'invalid_captions')
  }

  const timings = lines.flatMap((line, index) => {
    const match = timingLine.exec(line.replace(/\s+/g, ' '))
    if (!match && brokenTimingLine.test(line))
      refuse(`${at(index)}: expected times like "00:00:01,000 --> 00:00:02,500", not "${line.slice(0, 80)}"`)
    return match ? [{ index, from: match.slice(1, 6), to: match.slice(6) }] : []
  })
  if (!timings.length)
    refuse(`${name} has no captions: no line has times like "00:00:01,000 --> 00:00:02,500"`)

  const cues: Cue[] = []
  const instants: number[] = []
  let doubt: string | undefined
  timings.forEach(({ index, from, to }, order) => {
    const [start, end] = [secondsOf(from), secondsOf(to)]
    if (end < start) refuse(`${at(index)}: this caption ends before it starts: "${lines[index]}"`)
    const reason = doubtOf(from) ?? doubtOf(to)
    doubt ??= reason && `${at(index)}: ${reason}`
    const next = timings[order + 1]?.index
    const between = lines.slice(index + 1, next)
    const own = next === undefined ? between : withoutNextLabel(between, isVtt)
    const words = plainText((isVtt ? withoutComments(own) : own).join('\n'))
    if (words && end === start) instants.push(index)
    else if (words) cues.push({ start, end, text: words })
  })

  const warnings = doubt ? [doubt] : []
  const [firstInstant] = instants
  if (firstInstant !== undefined) {
    const others = instants.length > 1 ? `, as were ${instants.length - 1} more like it` : ''
    warnings.push(`${at(firstInstant)}: this caption lasts no time and was left out${others}.`)
  }
  if (!cues.length) refuse(`${name} has no captions with both text and a length`)
  return { cues: cues.sort((a, b) => a.start - b.start), warnings }
}
