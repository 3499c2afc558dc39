// HDR and wide-gamut colour become SDR BT.709 through one lookup table. It is several times quicker than
// FFmpeg's floating-point filters, and needs no library that some of its builds lack.
import { existsSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { VideoStream } from '../../ffmpeg/index.ts'
import type { Color } from './types.ts'

type Triple = [number, number, number]

/** From linear light in other primaries to BT.709's. Those of standard definition are too close to matter. */
const gamuts: Partial<Record<string, Triple[]>> = {
  bt2020: [
    [1.6605, -0.5876, -0.0729],
    [-0.1246, 1.1329, -0.0083],
    [-0.0182, -0.1006, 1.1188],
  ],
  smpte432: [
    [1.2249, -0.2249, 0],
    [-0.0421, 1.0421, 0],
    [-0.0196, -0.0786, 1.0982],
  ],
}

/** In cd/m²: HDR's reference white by ITU-R BT.2408, and the display that HDR is mostly graded for. */
const referenceWhite = 203
const peak = 1000
/** Light below this share of white keeps its level. What lies above it, up to the peak, fills the rest. */
const knee = 0.5
const displayGamma = 2.4
const steps = 33

export function isHdr({ transfer }: Color): boolean {
  return transfer === 'smpte2084' || transfer === 'arib-std-b67'
}

export function needsColorTable(color: Color): boolean {
  return isHdr(color) || Object.hasOwn(gamuts, color.primaries ?? '')
}

/** The curves of ITU-R BT.2100 and of sRGB, with white at 1. HLG gives scene light, which is not yet a display's. */
function toLight(signal: number, transfer?: string): number {
  if (transfer === 'smpte2084') {
    const power = signal ** (32 / 2523)
    const light = (Math.max(0, power - 107 / 128) / (2413 / 128 - (2392 / 128) * power)) ** (8192 / 1305)
    return (light * 10000) / referenceWhite
  }
  if (transfer === 'arib-std-b67')
    return signal <= 0.5 ? signal ** 2 / 3 : (Math.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12
  return signal <= 0.04045 ? signal / 12.92 : ((signal + 0.055) / 1.055) ** 2.4
}

function toSignal(light: number, hdr: boolean): number {
  if (light <= 0) return 0
  if (light >= 1) return 1
  if (hdr) return light ** (1 / displayGamma)
  return light <= 0.0031308 ? light * 12.92 : 1.055 * light ** (1 / 2.4) - 0.055
}

/** Leaves the knee at the same slope, and reaches 1 at the peak. */
function rollOff(light: number): number {
  const over = light - knee
  const bend = 1 / (1 - knee) - 1 / (peak / referenceWhite - knee)
  return Math.min(1, knee + over / (1 + bend * over))
}

/** In the Cube format, where red changes fastest. */
function makeTable(color: Color): string {
  const hdr = isHdr(color)
  const gamut = gamuts[color.primaries ?? (hdr ? 'bt2020' : '')]
  const lights = Array.from({ length: steps }, (_, step) => toLight(step / (steps - 1), color.transfer))
  const lines = [`LUT_3D_SIZE ${steps}`]
  for (const b of lights)
    for (const g of lights)
      for (const r of lights) {
        const gain =
          color.transfer === 'arib-std-b67'
            ? (peak / referenceWhite) * (0.2627 * r + 0.678 * g + 0.0593 * b) ** 0.2
            : 1
        const rgb = (gamut?.map((row) => row[0] * r + row[1] * g + row[2] * b) ?? [r, g, b]).map(
          (light) => light * gain,
        )
        // All three are dimmed alike, which keeps the hue.
        const most = Math.max(...rgb)
        const dim = hdr && most > knee ? rollOff(most) / most : 1
        lines.push(rgb.map((light) => toSignal(light * dim, hdr).toFixed(4)).join(' '))
      }
  return `${lines.join('\n')}\n`
}

let folder: string | undefined

/** FFmpeg takes the table only from a file. (Its filter for tables that come as pictures swaps planar channels.) */
function tableFile(color: Color): string {
  if (!folder || !existsSync(folder)) {
    const made = (folder = mkdtempSync(join(tmpdir(), 'media-masher-color-')))
    process.once('exit', () => rmSync(made, { recursive: true, force: true }))
  }
  const path = join(folder, `${color.primaries}-${color.transfer}.cube`)
  if (!existsSync(path)) {
    writeFileSync(`${path}.part`, makeTable(color))
    renameSync(`${path}.part`, path)
  }
  return path
}

/** Takes and gives 16-bit planar RGB. */
export function applyColorTable(stream: VideoStream, color: Color): VideoStream {
  return stream.filter('lut3d', { file: tableFile(color) })
}
