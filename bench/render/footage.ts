import { existsSync, mkdirSync, readdirSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import { projectFolder } from '../../tests/support/folders.ts'
import { bt709Tags, runFfmpeg, toBt709 } from '../../tests/support/media.ts'

export const footageSeconds = 40

/**
 * Two 1080p30 H.264 files with sound, and six photos. They are made once. If the samples folder has files named
 * `camera-*`, they come from those, with a key frame every 2 s as a camera makes them. Otherwise they are test
 * patterns with x264's usual 250 frames between key frames, which are quick to encode and dear to seek in.
 */
export function footage() {
  const samples = process.env.MEDIA_MASHER_SAMPLES
  const cameras = samples
    ? readdirSync(samples)
        .filter((name) => name.startsWith('camera-'))
        .map((name) => join(samples, name))
    : []
  const kind = cameras.length ? 'camera' : 'generated'
  const folder = join(projectFolder, '.cache', 'bench', kind)
  mkdirSync(folder, { recursive: true })
  const made = (name: string, args: string[]) => {
    if (!existsSync(join(folder, name))) {
      runFfmpeg([...args, join(folder, `draft-${name}`)])
      renameSync(join(folder, `draft-${name}`), join(folder, name))
    }
    return join(folder, name)
  }
  const videos = [0, 1].map((at) => {
    const pattern = `testsrc2=s=1920x1080:r=30,hue=h=${at * 120}[out0];anoisesrc=a=0.1:c=pink:seed=${at}[out1]`
    const source = cameras.length
      ? ['-stream_loop', '-1', '-i', cameras[at % cameras.length]]
      : ['-f', 'lavfi', '-i', pattern]
    const picture = [
      '-vf',
      `fps=30,scale=1920:1080,setsar=1,${toBt709}`,
      '-c:v',
      'libx264',
      '-preset',
      'veryfast',
      '-crf',
      '18',
      '-g',
      cameras.length ? '60' : '250',
      '-sc_threshold',
      '0',
      ...bt709Tags,
    ]
    return made(`video-${at}.mp4`, [
      ...source,
      '-t',
      String(footageSeconds),
      ...picture,
      '-ar',
      '48000',
      '-ac',
      '2',
    ])
  })
  const photos = [0, 1, 2, 3, 4, 5].map((at) =>
    made(`photo-${at}.jpg`, [
      '-ss',
      String(at * 1.1),
      '-i',
      videos[at % 2],
      '-frames:v',
      '1',
      '-vf',
      'scale=3840:2160:out_color_matrix=bt601',
      '-q:v',
      '2',
    ]),
  )
  return { kind, videos, photos }
}
