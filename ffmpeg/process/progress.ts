/** A field that FFmpeg does not know yet is undefined. */
export interface Progress {
  /** Seconds written. */
  readonly time: number
  /** From 0 to 1, when the length of the output is known. */
  readonly fraction?: number
  readonly frame?: number
  readonly fps?: number
  /** Bytes written. */
  readonly size?: number
  /** Bits a second. */
  readonly bitrate?: number
  /** As a multiple of playing speed. */
  readonly speed?: number
  readonly duplicated?: number
  readonly dropped?: number
  /** The quantiser of each video stream. */
  readonly quality: readonly number[]
  /** In decibels, by plane and `all`, when the encoder has the `psnr` flag. */
  readonly psnr?: Readonly<Record<string, number>>
  readonly last: boolean
}

function readProgress(fields: ReadonlyMap<string, string>): Progress {
  const number = (name: string, unit = 1): number | undefined => {
    const value = parseFloat(fields.get(name) ?? '')
    return Number.isNaN(value) ? undefined : value * unit
  }
  const time = Math.max(0, number('out_time_us') ?? 0) / 1e6
  const last = fields.get('progress') === 'end'
  const names = [...fields.keys()]
  const planes = names.filter((name) => name.includes('_psnr_'))
  return {
    time,

    frame: number('frame'),
    fps: number('fps'),
    size: number('total_size'),
    bitrate: number('bitrate', 1000),
    speed: number('speed'),
    duplicated: number('dup_frames'),
    dropped: number('drop_frames'),
    quality: names.filter((name) => name.endsWith('_q')).map((name) => number(name) ?? NaN),
    psnr: planes.length
      ? Object.fromEntries(planes.map((name) => [name.split('_').at(-1)!, number(name) ?? Infinity]))
      : undefined,
    last,
  }
}

/** Reads the `key=value` lines of `-progress`, in whatever pieces they arrive. */
export function progressReader(report: (progress: Progress) => void): (chunk: string) => void {
  const fields = new Map<string, string>()
  let partial = ''
  return (chunk) => {
    const lines = (partial + chunk).split('\n')
    partial = lines.pop()!
    for (const line of lines) {
      const [name = '', value = ''] = line.trim().split('=')
      fields.set(name, value)
      if (name === 'progress') report(readProgress(fields))
    }
  }
}
