import { spawn, spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { ffmpegPath } from '../../tests/support/media.ts'

export interface Measure {
  seconds: number
  /** Time on all cores together, which a busy host inflates less. */
  cpuSeconds: number
  /** The peak of the whole tree of processes, with each program's code counted once. Linux only. */
  megabytes: number
  stdout: string
}

/** It reads only counters, as walking the pages of a large process would slow that process down. */
function treeKilobytes(root: number): number {
  const code = new Map<string, number>()
  const below = (pid: number | string): number => {
    try {
      const status = readFileSync(`/proc/${pid}/status`, 'utf8')
      const field = (name: string) => new RegExp(`^${name}:\\s+(\\S+)`, 'm').exec(status)?.[1] ?? '0'
      // Between fork and exec, a child has its parent's name and shows its parent's pages.
      if (pid !== root && field('Name') === 'node') return 0
      code.set(field('Name'), Math.max(code.get(field('Name')) ?? 0, Number(field('RssFile'))))
      const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean)
      return children.reduce((sum, child) => sum + below(child), Number(field('RssAnon')))
    } catch {
      return 0
    }
  }
  return [below(root), ...code.values()].reduce((sum, kilobytes) => sum + kilobytes)
}

/** Of the children that have ended, and theirs. */
function childSeconds(): number {
  const [user, system] = readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ').slice(13, 15)
  return (Number(user) + Number(system)) / 100
}

/** Times a whole process, from its start to its exit. */
export async function measure(program: string, args: string[]): Promise<Measure> {
  const [started, spent] = [performance.now(), childSeconds()]
  const child = spawn(program, args, {
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, QT_QPA_PLATFORM: 'offscreen' },
  })
  let [kilobytes, stdout, stderr] = [0, '', '']
  child.stdout.on('data', (chunk) => (stdout += chunk))
  child.stderr.on('data', (chunk) => (stderr += chunk))
  const timer = setInterval(() => (kilobytes = Math.max(kilobytes, treeKilobytes(child.pid))), 200)
  const code = await new Promise((resolve) => child.on('close', resolve))
  clearInterval(timer)
  if (code !== 0) throw new Error(`${program} ended with ${code}: ${stderr.slice(-2000)}`)
  const seconds = (performance.now() - started) / 1000
  return { seconds, cpuSeconds: childSeconds() - spent, megabytes: kilobytes / 1024, stdout }
}

export function median(measures: Measure[]): Measure {
  const sorted = measures.toSorted((a, b) => a.seconds - b.seconds)
  const middle = [sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]]
  return {
    ...middle[0],
    seconds: (middle[0].seconds + middle[1].seconds) / 2,
    cpuSeconds: (middle[0].cpuSeconds + middle[1].cpuSeconds) / 2,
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
