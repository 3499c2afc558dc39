import type { CaptionFormat, Cue } from './cue.ts'

function timestamp(seconds: number, mark: string): string {
  const total = Math.round(seconds * 1000)
  const digits = (value: number, count = 2): string => String(Math.floor(value)).padStart(count, '0')
  return `${digits(total / 3_600_000)}:${digits((total / 60_000) % 60)}:${digits((total / 1000) % 60)}${mark}${digits(total % 1000, 3)}`
}

/** SubRip cannot escape anything, so an invisible joiner keeps an arrow from reading as a cue's times. */
const escapes = {
  srt: (line: string): string => (/\d[:.,]\d/.test(line) ? line.replace(/[>→]/g, '\u2060$&') : line),
  vtt: (line: string): string =>
    line.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'),
}

export function writeCaptions(cues: readonly Cue[], format: CaptionFormat): string {
  const mark = format === 'srt' ? ',' : '.'
  const blocks = cues.map(({ start, end, text }, index) => {
    // A blank line would end the cue.
    const lines = text.split(/[\r\n]/).filter((line) => line.trim())
    const timing = `${timestamp(start, mark)} --> ${timestamp(end, mark)}`
    return `${[index + 1, timing, ...lines.map(escapes[format])].join('\n')}\n`
  })
  return (format === 'vtt' ? ['WEBVTT\n', ...blocks] : blocks).join('\n')
}
