import { join } from 'node:path'
import sharp from 'sharp'
import { bt709Tags, runFfmpeg, toBt709 } from './media.ts'

/**
 * Sources for `randomMash`. As from a camera, their detail is in luma and their colour is smooth, and they move
 * enough that neighbouring frames differ. One is of the mash's size and one is larger, at another rate.
 */
export async function makeFootage(folder: string, width = 640, height = 360) {
  const waves = (phase: number) =>
    `color=s=160x90:r=25:d=2,format=yuv444p,geq=lum='125+45*sin(X/3.1+T*13+${phase})*cos(Y/2.3-T*7)+30*sin((X+Y)/9-T*5)':cb='128+30*sin(X/23+T+${phase})':cr='128+30*cos(Y/17-T*2+${phase})'`
  const video = (name: string, phase: number, scale: number, rate: number) => {
    const picture = `${waves(phase)},fps=${rate},scale=${width * scale}:${height * scale},drawbox=iw/8:ih/8:iw/4:ih/3:0x20c040:fill,format=rgb24,${toBt709}`
    runFfmpeg([
      '-f',
      'lavfi',
      '-i',
      picture,
      '-preset',
      'ultrafast',
      '-crf',
      '14',
      '-g',
      '12',
      ...bt709Tags,
      join(folder, name),
    ])
    return name
  }
  const sources = {
    video: video('video.mp4', 0, 1, 25),
    other: video('other.mp4', 2, 1.5, 24),
    photo: 'photo.jpg',
    cutout: 'cutout.png',
  }
  runFfmpeg([
    '-f',
    'lavfi',
    '-i',
    `${waves(4)},scale=${width * 2}:${width * 1.5},drawgrid=w=90:h=70:t=5:c=white`,
    '-frames:v',
    '1',
    '-q:v',
    '2',
    join(folder, sources.photo),
  ])
  const cutout = `<svg xmlns="http://www.w3.org/2000/svg" width="500" height="400"><circle cx="200" cy="200" r="170" fill="#c08040"/><rect x="250" y="60" width="220" height="150" fill="#4070a0" opacity="0.6"/></svg>`
  await sharp(Buffer.from(cutout)).png().toFile(join(folder, sources.cutout))
  return sources
}
