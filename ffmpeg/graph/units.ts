/** Seconds from one of FFmpeg's ways to write a time: `1.5`, `200ms`, `01:02:03.5`. */
export function readTime(text: string | undefined): number | undefined {
  const [, sign, clock, unit] = /^(-?)((?:\d+:){0,2}\d+\.?\d*)(s|ms|us)?$/.exec(text ?? '') ?? []
  if (!clock) return undefined
  const value = clock.split(':').reduce((sum, part) => sum * 60 + Number(part), 0)
  return (sign ? -value : value) / (unit === 'ms' ? 1e3 : unit === 'us' ? 1e6 : 1)
}

const namedRates: Partial<Record<string, number>> = {
  ntsc: 30000 / 1001,
  pal: 25,
  film: 24,
  'ntsc-film': 24000 / 1001,
}

/** A positive number from `25`, `30000/1001`, `16:9` or `pal`. */
export function readRatio(text: string | undefined): number | undefined {
  const [top, bottom = 1] = (text ?? '').split(/[/:]/).map(Number)
  const value = namedRates[text ?? ''] ?? top! / bottom
  return value > 0 && Number.isFinite(value) ? value : undefined
}

const namedSizes: Partial<Record<string, string>> = {
  qvga: '320x240',
  vga: '640x480',
  pal: '720x576',
  ntsc: '720x480',
  hd480: '852x480',
  hd720: '1280x720',
  hd1080: '1920x1080',
  uhd2160: '3840x2160',
}

export function readSize(text: string | undefined): { width?: number; height?: number } {
  const size = /^(\d+)x(\d+)$/.exec(namedSizes[text ?? ''] ?? text ?? '')
  return { width: size ? Number(size[1]) : undefined, height: size ? Number(size[2]) : undefined }
}

const layouts: Partial<Record<string, number>> = { mono: 1, stereo: 2, quad: 4, hexagonal: 6, octagonal: 8 }

/** The number of channels in a layout such as `stereo`, `5.1(side)` or `3c`. */
export function readChannels(layout: string | undefined): number | undefined {
  const [, main, low = 0] = /^(\d+)(?:c|\.(\d)(?:\(.*\))?)$/.exec(layout ?? '') ?? []
  return main ? Number(main) + Number(low) : layouts[layout?.replace(/\(.*/, '') ?? '']
}
