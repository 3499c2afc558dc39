import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { runFfmpeg } from '../../tests/support/media.ts'
import { seeded } from '../../tests/support/random.ts'
import { render } from '../../server/rendering/render.ts'

/** The same film three ways. `floor` and `melt` are arguments up to the encoder's; the floor's streams are [v] and [a]. */
export interface Workload {
  mash: { tracks: { clips: Record<string, unknown>[] }[] }
  floor: string[]
  melt?: string[]
}

interface Cut {
  src: string
  trim: number
  duration: number
}

const frames = (seconds: number) => Math.round(seconds * 30)
const upTo = (count: number) => [...Array(count).keys()]
const clipOf = ({ src, trim, duration }: Cut) => ({ duration, content: { src, trim } })
const inputOf = ({ src, trim, duration }: Cut) => [
  '-ss',
  Math.max(0, trim - 0.0005).toFixed(4),
  '-t',
  duration.toFixed(4),
  '-i',
  src,
]
const producerOf = ({ src, trim, duration }: Cut) => [
  src,
  `in=${frames(trim)}`,
  `out=${frames(trim) + frames(duration) - 1}`,
]
const keyed = (from: number, to: number, seconds: number) => [
  { time: 0, value: from },
  { time: seconds, value: to },
]

export function joined(cuts: Cut[]): Workload {
  const exact = cuts.map(
    ({ duration }, at) => `[${at}:v]trim=end_frame=${frames(duration)},setpts=PTS-STARTPTS[v${at}];`,
  )
  const graph = `${exact.join('')}${cuts.map((_, at) => `[v${at}][${at}:a]`).join('')}concat=n=${cuts.length}:v=1:a=1[v][a]`
  return {
    mash: { tracks: [{ clips: cuts.map(clipOf) }] },
    floor: [...cuts.flatMap(inputOf), '-filter_complex', graph],
    melt: cuts.flatMap(producerOf),
  }
}

/** Cuts that alternate between the videos, from seeded places on frames. */
export function cutsOf(videos: string[], count: number, duration: number): Cut[] {
  const random = seeded(count)
  return upTo(count).map((at) => ({
    src: videos[at % 2],
    trim: random.whole(0, frames(38 - duration)) / 30,
    duration,
  }))
}

/** Eight clips of 5 s, each overlapping the one before by 1 s. melt is given crossfades. */
function transitioned(videos: string[], kinds: { type: string; xfade: string }[]): Workload {
  const cuts = cutsOf(videos, 8, 5)
  const kindOf = (join: number) => kinds[join % kinds.length]
  const sound = (at: number) => (at === 0 ? '[8:a]' : at === 7 ? '[a]' : `[a${at}]`)
  // `xfade` works in 4:4:4, so it is given only the frames that overlap.
  const pieces = upTo(8).map((at) => {
    const spans = [
      ...(at ? [['head', 0, 30]] : []),
      ['middle', at ? 30 : 0, at < 7 ? 120 : 150],
      ...(at < 7 ? [['tail', 120, 150]] : []),
    ]
    const trims = spans.map(
      ([name, from, to]) =>
        `[${name}${at}in]trim=start_frame=${from}:end_frame=${to},setpts=PTS-STARTPTS[${name}${at}]`,
    )
    return `[${at}:v]format=yuv420p,split=${spans.length}${spans.map(([name]) => `[${name}${at}in]`).join('')};${trims.join(';')}`
  })
  const steps = [
    ...pieces,
    ...upTo(7).flatMap((at) => [
      `[tail${at}][head${at + 1}]xfade=${kindOf(at).xfade}:duration=1,trim=end_frame=30,scale,format=yuv420p[join${at}]`,
      `${sound(at)}[${at + 9}:a]acrossfade=d=1${sound(at + 1)}`,
    ]),
    `${upTo(7)
      .map((at) => `[middle${at}][join${at}]`)
      .join('')}[middle7]concat=n=15,settb=1/30,setpts=N[v]`,
  ]
  const clips = cuts.map((cut, at) => ({
    ...clipOf(cut),
    ...(at && { transition: { type: kindOf(at - 1).type, duration: 1 } }),
  }))
  return {
    mash: { tracks: [{ clips }] },
    // Sound has inputs of its own, or reading ahead for it would queue gigabytes of pictures.
    floor: [...[...cuts, ...cuts].flatMap(inputOf), '-filter_complex', steps.join(';')],
    melt: cuts.flatMap((cut, at) => [
      ...producerOf(cut),
      ...(at ? ['-mix', '30', '-mixer', 'luma', '-mixer', 'mix:-1'] : []),
    ]),
  }
}

/**
 * Letters as a cropped PNG with alpha, which the others are given ready-made: they shape no text, and all three
 * show the same glyphs.
 */
async function lettering(folder: string, name: string, container: object, [width, height, x, y]: number[]) {
  const [whole, cropped] = [join(folder, `${name}-whole.png`), join(folder, `${name}.png`)]
  await render({ tracks: [{ clips: [{ container }] }] }, { cache: false, outputs: [{ file: whole }] })
  const graph = `crop=${width}:${height}:${x}:${y},split[a][b];[a]lutrgb=r=255:g=255:b=255[white];[b]extractplanes=g[mask];[white][mask]alphamerge`
  runFfmpeg(['-i', whole, '-filter_complex', graph, cropped])
  return cropped
}

export function workloads(
  { videos, photos }: { videos: string[]; photos: string[] },
  folder: string,
): Record<string, () => Workload | Promise<Workload>> {
  // Their key frames do not coincide, as they seldom would.
  const [main, inset] = videos.map((src, at) => ({ src, trim: 1 + at * 1.1, duration: 30 }))
  const muted = { ...clipOf(inset), content: { ...clipOf(inset).content, muted: true } }

  /** Letters that fade in and drift by `pace` pixels a frame. `overlay` can do even steps, and others need `perspective`. */
  async function filledText(pace: number): Promise<Workload> {
    const still = { type: 'text', text: 'MASH', size: 0.45 }
    const mask = await lettering(folder, 'mask', still, [1376, 376, 272, 352])
    const reach = 75 * pace
    const clip = (at: number) => ({
      duration: 5,
      content: { ...muted.content, trim: inset.trim + at * 5 },
      container: { ...still, x: keyed(0.5 - reach / 1920, 0.5 + reach / 1920, 5), opacity: keyed(0, 1, 1) },
    })
    const shift = (frame: string) => `(${pace}*mod(${frame},150)-${reach})`
    const stepped = (frame: string) => `2*round(${shift(frame)}/2)`
    const rest = `${stepped('on-1')}-${shift('on-1')}`
    const nudge =
      pace % 2 ? `,perspective=x0='${rest}':x1='W+${rest}':x2='${rest}':x3='W+${rest}':eval=frame` : ''
    const graph = `[2:v]alphaextract,loop=149:1,settb=1/30,setpts=N,fade=in:0:30,loop=5:150,setpts=N[mask];[1:v]crop=1376:376:272:352[fill];[fill][mask]alphamerge${nudge}[letters];[0:v][letters]overlay=x='272+${stepped('round(t*30)')}':y=352[v];[0:a]anull[a]`
    const path = upTo(6).flatMap((at) =>
      [0, 30, 149].map(
        (frame) => `${at * 150 + frame}=${frame * pace - reach}/0:1920x1080:${frame ? 100 : 0}`,
      ),
    )
    return {
      mash: { tracks: [{ clips: [clipOf(main)] }, { clips: upTo(6).map(clip) }] },
      floor: [...inputOf(main), ...inputOf(inset), '-i', mask, '-filter_complex', graph],
      melt: [
        ...producerOf(main),
        '-video-track',
        ...producerOf(inset),
        ...['-attach', 'shape', `resource=${join(folder, 'mask-whole.png')}`, 'use_luminance=1', 'use_mix=0'],
        ...['-transition', 'composite', 'a_track=0', 'b_track=1', `geometry=${path.join(';')}`],
      ],
    }
  }

  return {
    cuts: () => joined(cutsOf(videos, 6, 5)),

    async pip() {
      const container = { type: 'text', text: 'A title over the picture', y: 0.85 }
      const title = await lettering(folder, 'title', container, [1120, 140, 400, 848])
      const graph =
        '[1:v]scale=576:324[small];[0:v][small]overlay=1248:54[both];[both][2:v]overlay=400:848[v];[0:a]anull[a]'
      const over = (track: number, rect: string) => [
        '-transition',
        'composite',
        'a_track=0',
        `b_track=${track}`,
        `geometry=${rect}`,
        'distort=1',
      ]
      return {
        mash: {
          tracks: [
            { clips: [clipOf(main)] },
            { clips: [{ ...muted, container: { x: 0.8, y: 0.2, width: 0.3, height: 0.3 } }] },
            { clips: [{ duration: 30, container }] },
          ],
        },
        floor: [...inputOf(main), ...inputOf(inset), '-i', title, '-filter_complex', graph],
        melt: [
          ...producerOf(main),
          '-video-track',
          ...producerOf(inset),
          '-video-track',
          title,
          'out=899',
          ...over(1, '1248/54:576x324'),
          ...over(2, '400/848:1120x140'),
        ],
      }
    },

    crossfades: () => transitioned(videos, [{ type: 'crossfade', xfade: 'fade' }]),

    wipes: () => ({
      ...transitioned(videos, [
        { type: 'wipe', xfade: 'wiperight' },
        { type: 'slide', xfade: 'slideleft' },
      ]),
      melt: undefined,
    }),

    slides() {
      const container = { x: keyed(0.5, 0.55, 5), width: keyed(1, 1.2, 5), height: keyed(1, 1.2, 5) }
      const [zoom, centre] = ['(1+0.2*(on-1)/150)', '(0.5+0.05*(on-1)/150)']
      const corners = [
        [0, 0],
        [1, 0],
        [0, 1],
        [1, 1],
      ].map(([x, y], at) => `x${at}='W*(0.5+(${x}-${centre})/${zoom})':y${at}='H*(0.5+(${y}-0.5)/${zoom})'`)
      const chain = `scale=1920:1080:in_color_matrix=bt601:out_range=pc,format=rgb24,scale=out_color_matrix=bt709:out_range=tv,format=yuv420p,loop=149:1,settb=1/30,setpts=N,perspective=${corners.join(':')}:eval=frame`
      const graph = `${upTo(6)
        .map((at) => `[${at}:v]${chain}[v${at}];`)
        .join('')}${upTo(6)
        .map((at) => `[v${at}]`)
        .join('')}concat=n=6,settb=1/30,setpts=N[v];anullsrc=r=48000:d=30[a]`
      return {
        mash: { tracks: [{ clips: photos.map((src) => ({ duration: 5, content: { src }, container })) }] },
        floor: [...photos.flatMap((photo) => ['-i', photo]), '-filter_complex', graph],
        melt: photos.flatMap((photo) => [
          photo,
          'out=149',
          '-attach',
          'affine',
          'transition.rect=0=0/0:1920x1080;150=-96/-108:2304x1296',
        ]),
      }
    },

    text: () => filledText(2),

    glide: async () => ({ ...(await filledText(1.37)), melt: undefined }),

    // One decoder goes through a list. With an input for each clip, FFmpeg needs 8 GB and is much slower.
    short() {
      const cuts = cutsOf(videos, 300, 0.1)
      // A list's entry ends when any of its streams reaches the out point, so picture and sound are given apart.
      const listOf = (kind: string) => {
        const alone = videos.map((src, at) => {
          const file = join(folder, `short-${kind}${at}.mp4`)
          runFfmpeg(['-i', src, '-map', `0:${kind}`, '-c', 'copy', file])
          return file
        })
        const entry = ({ src, trim, duration }: Cut) =>
          `file '${alone[videos.indexOf(src)]}'\ninpoint ${Math.max(0, trim - 0.001).toFixed(4)}\noutpoint ${(trim + duration - 0.001).toFixed(4)}\n`
        const list = join(folder, `short-${kind}.ffconcat`)
        writeFileSync(list, cuts.map(entry).join(''))
        return ['-copyts', '-f', 'concat', '-safe', '0', '-segment_time_metadata', '1', '-i', list]
      }
      const graph =
        '[0:v]select=concatdec_select,settb=1/30,setpts=N[v];[1:a]aselect=concatdec_select,asetpts=N/SR/TB[a]'
      return { ...joined(cuts), floor: [...listOf('v'), ...listOf('a'), '-filter_complex', graph] }
    },
  }
}
