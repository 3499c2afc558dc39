import { spawn, spawnSync } from 'node:child_process'
import { readFileSync, readdirSync } from 'node:fs'
import { ffmpegPath } from '../../tests/support/media.ts'

export interface Measure {
  seconds: number
  /** The peak of the whole tree of processes, with shared pages counted once. Linux only. */
  megabytes: number
  stdout: string
}

function treeKilobytes(pid: number | string): number {
  try {
    const children = readdirSync(`/proc/${pid}/task`).flatMap((task) =>
      readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').split(' ').filter(Boolean),
    )
    const own = Number(/^Pss:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))?.[1] ?? 0)
    return children.reduce((sum, child) => sum + treeKilobytes(child), own)
  } catch {
    return 0
  }
}

/** Times a whole process, from its start to its exit. */
export async function measure(program: string, args: string[]): Promise<Measure> {
  const started = performance.now()
  const child = spawn(program, args, {
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, QT_QPA_PLATFORM: 'offscreen' },
  })
  let [kilobytes, stdout, stderr] = [0, '', '']
  child.stdout.on('data', (chunk) => (stdout += chunk))
  child.stderr.on('data', (chunk) => (stderr += chunk))
  const timer = setInterval(() => (kilobytes = Math.max(kilobytes, treeKilobytes(child.pid))), 500)
  const code = await new Promise((resolve) => child.on('close', resolve))
  clearInterval(timer)
  if (code !== 0) throw new Error(`${program} ended with ${code}: ${stderr.slice(-2000)}`)
  return { seconds: (performance.now() - started) / 1000, megabytes: kilobytes / 1024, stdout }
}

export function median(measures: Measure[]): Measure {
  const sorted = measures.toSorted((a, b) => a.seconds - b.seconds)
  const middle = [sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]]
  return {
    ...middle[0],
    seconds: (middle[0].seconds + middle[1].seconds) / 2,
    megabytes: Math.max(...measures.map(({ megabytes }) => megabytes)),
  }
}

/** Mean SSIM of every seventh frame. */
export function likeness(file: string, reference: string): number {
  const pick = "settb=1/30,setpts=N,select='not(mod(n,7))'"
  const graph = `[0:v]${pick}[a];[1:v]${pick}[b];[a][b]ssim`
  const { stderr } = spawnSync(
    ffmpegPath,
    ['-i', file, '-i', reference, '-lavfi', graph, '-an', '-f', 'null', '-'],
    { encoding: 'utf8' },
  )
  return Number(/All:([\d.]+)/.exec(stderr)?.[1])
}
