/** Seconds from one of FFmpeg's ways to write a time: `1.5`, `200ms`, `01:02:03.5`. */
export function readTime(text: string | undefined): number | undefined {
  const [, sign, clock, unit] = /^(-?)((?:\d+:){0,2}\d+\.?\d*)(s|ms|us)?$/.exec(text ?? '') ?? []
  if (!clock) return undefined
  const value = clock.split(':').reduce((sum, part) => sum * 60 + Number(part), 0)
  return (sign ? -value : value) / (unit === 'ms' ? 1e3 : unit === 'us' ? 1e6 : 1)
}
