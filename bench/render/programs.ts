// The three programs that are compared, with the same encoder settings.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { findProgram } from '../../scripts/setup/programs.mjs'
import { cliPath } from '../../tests/support/cli.ts'
import { scratchFolder } from '../../tests/support/folders.ts'
import { bt709Tags, ffmpegPath } from '../../tests/support/media.ts'
import { measure } from './measure.ts'
import type { Workload } from './workloads.ts'

export const folder = scratchFolder()
export const [ourFile, floorFile, meltFile] = ['ours', 'floor', 'melt'].map((name) =>
  join(folder, `${name}.mp4`),
)

export function ours(mash: object, cache = scratchFolder(), ...flags: string[]) {
  writeFileSync(join(folder, 'mash.json'), JSON.stringify(mash))
  return measure(process.execPath, [
    cliPath,
    'render',
    join(folder, 'mash.json'),
    '-o',
    ourFile,
    '--cache',
    cache,
    '--json',
    ...flags,
  ])
}

export function floor({ floor }: Workload) {
  const video = [
    '-c:v',
    'libx264',
    '-preset',
    'veryfast',
    '-crf',
    '23',
    '-pix_fmt',
    'yuv420p',
    '-r',
    '30',
    ...bt709Tags,
  ]
  const sound = ['-c:a', 'aac', '-b:a', '192k', '-aac_coder', 'fast']
  return measure(ffmpegPath, [
    '-v',
    'error',
    '-y',
    ...floor,
    '-map',
    '[v]',
    '-map',
    '[a]',
    ...video,
    ...sound,
    '-movflags',
    '+faststart',
    floorFile,
  ])
}

export function melt({ melt }: Workload) {
  const encoder = [
    'vcodec=libx264',
    'preset=veryfast',
    'crf=23',
    'pix_fmt=yuv420p',
    'acodec=aac',
    'ab=192k',
    'aac_coder=fast',
    'movflags=+faststart',
    'threads=0',
  ]
  return measure(findProgram('melt'), [
    '-quiet',
    '-profile',
    'atsc_1080p_30',
    ...melt,
    '-consumer',
    `avformat:${meltFile}`,
    'real_time=-1',
    ...encoder,
  ])
}
