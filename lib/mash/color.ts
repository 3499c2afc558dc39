/** Red, green and blue from 0 to 255, and alpha from 0 to 1. */
export type Rgba = readonly [number, number, number, number]

const named = new Map(
  Object.entries({
    black: '#000',
    white: '#fff',
    gray: '#808080',
    red: '#f00',
    orange: '#ffa500',
    yellow: '#ff0',
    green: '#008000',
    lime: '#0f0',
    cyan: '#0ff',
    blue: '#00f',
    purple: '#800080',
    magenta: '#f0f',
    transparent: '#0000',
  }),
)

export const colorChoices = `#rgb, #rgba, #rrggbb, #rrggbbaa, rgb(r, g, b), rgba(r, g, b, a), ${[...named.keys()].join(', ')}`

export function parseColor(text: string): Rgba | undefined {
  const color = named.get(text.toLowerCase()) ?? text
  if (/^#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i.test(color)) {
    const digits = color.length <= 5 ? color.slice(1).replace(/./g, '$&$&') : color.slice(1)
    const byte = (index: number): number => parseInt(digits.slice(index * 2, index * 2 + 2) || 'ff', 16)
    return [byte(0), byte(1), byte(2), byte(3) / 255]
  }
  const match = /^rgba?\( *(\d+)[, ]+(\d+)[, ]+(\d+)(?:[,/ ]+(\d*\.?\d+))? *\)$/i.exec(color)
  if (!match) return undefined
  const rgba = [Number(match[1]), Number(match[2]), Number(match[3]), Number(match[4] ?? 1)] as const
  return rgba.every((value) => value <= 255) && rgba[3] <= 1 ? rgba : undefined
}

/** For colours that validation has passed. */
export function toRgba(text: string): Rgba {
  return parseColor(text) ?? [0, 0, 0, 1]
}

export function toHex([red, green, blue, alpha]: Rgba): string {
  const bytes = alpha < 1 ? [red, green, blue, alpha * 255] : [red, green, blue]
  return `#${bytes.map((byte) => Math.round(byte).toString(16).padStart(2, '0')).join('')}`
}

/** Limited-range BT.709, as video output stores it. */
export function toYuv([red, green, blue]: Rgba): [number, number, number] {
  const luma = 0.2126 * red + 0.7152 * green + 0.0722 * blue
  return [
    16 + (luma * 219) / 255,
    128 + (((blue - luma) / 1.8556) * 224) / 255,
    128 + (((red - luma) / 1.5748) * 224) / 255,
  ]
}
