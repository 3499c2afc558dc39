import { spawn, type ChildProcess } from 'node:child_process'
import type { Socket } from 'node:net'

// FFmpeg runs on when its parent dies, and a parent that is killed runs no handler. So one idle shell is
// told which children are alive, and ends them when its stdin closes. Windows does the like by itself.
const script = 'while read -r line; do pids=$line; done; [ -z "$pids" ] || kill -9 $pids'

const children = new Set<ChildProcess>()
let reaper: Socket | undefined
let started = false

function start(): void {
  started = true
  process.on('exit', () => {
    for (const child of children) child.kill('SIGKILL')
    children.clear()
    report()
  })
  if (process.platform === 'win32') return
  const shell = spawn('/bin/sh', ['-c', script], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
    cwd: '/',
  })
  // Where there is no shell, the exit handler has to do.
  shell.on('error', () => (reaper = undefined)).unref()
  reaper = (shell.stdin as Socket | undefined)?.on('error', () => (reaper = undefined)).unref()
}

function report(): void {
  reaper?.write(`${[...children].map((child) => child.pid).join(' ')}\n`)
}

/** Makes sure that a child does not outlive this process, however this process ends. */
export function endWithParent(child: ChildProcess): void {
  if (child.pid === undefined) return
  if (!started) start()
  children.add(child)
  report()
  child.once('exit', () => {
    children.delete(child)
    report()
  })
}
