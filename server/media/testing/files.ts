import { readFileSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { Command, graph, output } from '../../../ffmpeg/index.ts'
import { scratchFolder } from '../../../tests/support/folders.ts'
import { runFfmpeg } from '../../../tests/support/media.ts'
import { graphFile } from '../fingerprint.ts'
import { probeFile } from '../probe.ts'

export const folder = scratchFolder()
export const at = (name: string) => join(folder, name)

export async function probe(path: string, options = {}) {
  return probeFile(await graphFile(path, basename(path), options), options)
}

/** Makes many files with one FFmpeg, as starting it is the slow part. Each is a filter graph and its options. */
export function makeFiles(files: Record<string, [filters: string, options?: string]>): void {
  const inputs = Object.values(files).flatMap(([filters]) => ['-f', 'lavfi', '-i', filters])
  const outputs = Object.entries(files).flatMap(([name, [, options = '']], index) => [
    ...['-map', String(index), '-threads', '1', '-fps_mode', 'passthrough'],
    ...options.split(' ').filter(Boolean),
    at(name),
  ])
  runFfmpeg([...inputs, ...outputs])
}

/** Runs several streams in one FFmpeg, and gives the raw bytes of each. */
export async function runStreams(streams, options: object = { f: 'rawvideo' }): Promise<Buffer[]> {
  const paths = streams.map((_, index) => at(`stream-${index}.raw`))
  const outputs = streams.map((stream, index) =>
    output(stream, paths[index], { fps_mode: 'passthrough', ...options }),
  )
  await new Command(graph({ outputs })).run()
  return paths.map((path) => readFileSync(path))
}

/** The time of each frame of some streams of `makeNumberedVideo`, and the number that it shows. */
export async function numberedFrames(streams): Promise<{ time: number; number: number }[][]> {
  const small = streams.map((stream) =>
    stream.filter('scale', { w: 12, h: 1, flags: 'area' }).filter('format', 'gray').filter('settb', 'AVTB'),
  )
  const pixels = await runStreams(small)
  const lists = await runStreams(small, { f: 'framecrc', enc_time_base: '1:1000000' })
  return lists.map((list, index) =>
    [...String(list).matchAll(/^0, *\S+, *(\S+),/gm)].map(([, pts], frame) => ({
      time: Number(pts) / 1e6,
      number: [...pixels[index].subarray(frame * 12, frame * 12 + 12)].reduce(
        (sum, level, bit) => sum + (level > 127 ? 2 ** bit : 0),
        0,
      ),
    })),
  )
}

/** A copy of an MP4 with another display matrix in its first track. */
export function withMatrix(path: string, name: string, [a, b, c, d]: number[]): string {
  const bytes = readFileSync(path)
  const matrix = bytes.indexOf('tkhd') + 44
  for (const [value, offset] of [
    [a, 0],
    [b, 4],
    [c, 12],
    [d, 16],
  ])
    bytes.writeInt32BE(Math.round(value * 65536), matrix + offset)
  writeFileSync(at(name), bytes)
  return at(name)
}

export const quadrantColors = [
  [0, 136, 0],
  [220, 40, 60],
  [30, 60, 200],
  [240, 200, 120],
]

/** A filter graph of RGB with those colours at top left, top right, bottom left and bottom right. */
export function quadrants(size = '64x48', seconds = 0.2, alpha = '255'): string {
  const channel = (index: number) => {
    const [a, b, c, d] = quadrantColors.map((color) => color[index])
    return `'if(Y,if(X,${d},${c}),if(X,${b},${a}))'`
  }
  return `color=s=2x2:r=25:d=${seconds},format=gbrap,geq=r=${channel(0)}:g=${channel(1)}:b=${channel(2)}:a='${alpha}',scale=${size}:flags=neighbor,setsar=1`
}

/** The pixels in the middle of each quadrant of RGBA. */
export function cornersOf(pixels: Uint8Array, { width, height }): number[][] {
  return [
    [1, 1],
    [3, 1],
    [1, 3],
    [3, 3],
  ].map(([x, y]) => {
    const start = (Math.floor((y * height) / 4) * width + Math.floor((x * width) / 4)) * 4
    return [...pixels.subarray(start, start + 4)]
  })
}

/** A filter graph of four seconds whose frames show their numbers, as `makeNumberedVideo`'s do. */
export function bars(rate = '25'): string {
  return `color=black:s=12x2:r=${rate}:d=4,format=gray,geq=lum='255*mod(floor(N/pow(2,X)),2)',scale=96:32:flags=neighbor,setsar=1,format=yuv420p`
}
