import { fstatSync } from "node:fs";
import { chmod, type FileHandle, mkdir, open, readdir, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join, resolve, sep } from "node:path";
import { OutputError, quote, UsageError } from "../model/errors.js";
import type { Sink } from "./byte-writer.js";
import { abortable } from "./chunks.js";
import { systemCode, writing } from "./system-errors.js";

/** The part of a Node `Writable` that is used. */
export interface NodeWritable {
  write(bytes: Uint8Array, done: (error?: Error | null) => void): unknown;
  on?(event: "error", listener: () => void): unknown;
  off?(event: "error", listener: () => void): unknown;
}

/** The part of a web `WritableStream` that is used. */
export interface WebWritable {
  getWriter(): { write(bytes: Uint8Array): Promise<void>; releaseLock(): void };
}

/** A path, or a stream, which is left open. */
export type Output = string | NodeWritable | WebWritable;

/** A folder being written. Names are relative, with `/` between their parts. */
export interface FolderSink {
  /** A file that is written piece by piece. */
  file(name: string): Promise<Sink>;
  put(name: string, bytes: Uint8Array): Promise<void>;
}

const statIfThere = (path: string) =>
  stat(path).catch((error) => (systemCode(error) === "ENOENT" ? undefined : Promise.reject(error)));

const temporaryBeside = (path: string) =>
  join(dirname(path), `.${basename(path).slice(0, 80)}.${Math.random().toString(36).slice(2, 10)}.tmp`);

/**
 * One output, a file or a folder. It is written beside its target and takes the target's place at `commit`,
 * so that a failure leaves what was there.
 */
export class Destination {
  readonly name: string;
  private staged?: { temporary: string; target: string; replacesFolder: boolean };
  private readonly releases: (() => unknown)[] = [];

  constructor(
    private readonly output: Output,
    private readonly signal?: AbortSignal,
  ) {
    this.name = typeof output === "string" ? output : "output";
  }

  async file(): Promise<Sink> {
    const { output } = this;
    if (typeof output !== "string") return this.streamSink(output);
    return writing(this.name, async () => {
      const existing = await statIfThere(output);
      if (existing?.isDirectory()) throw this.refusal("a folder of this name exists");
      // A device or a named pipe cannot be replaced by renaming.
      if (existing && !existing.isFile()) return this.fileSink(await open(output, "w"));
      const temporary = await this.stage(output, existing !== undefined, false);
      const sink = this.fileSink(await open(temporary, "wx"));
      if (existing) await chmod(temporary, existing.mode);
      return sink;
    });
  }

  /** `isOurs` is given the entries and the path of a folder that is in the way, and says if it may be replaced. */
  async folder(isOurs: (entries: string[], path: string) => boolean | Promise<boolean>): Promise<FolderSink> {
    const { output } = this;
    if (typeof output !== "string") {
      throw new OutputError("this output is a folder, which cannot go into a pipe", {
        remedy: "Give a path.",
      });
    }
    return writing(this.name, async () => {
      const existing = await statIfThere(output);
      if (existing && !existing.isDirectory())
        throw this.refusal("this output is a folder, but a file of its name exists");
      const entries = existing ? await readdir(output) : [];
      if (entries.length > 0 && !(await isOurs(entries, output))) {
        throw this.refusal("this folder exists and holds other files");
      }
      const root = await this.stage(output, existing !== undefined, existing !== undefined);
      await mkdir(root);
      return this.folderSink(root);
    });
  }

  /** Closes the files, so that a full disk shows before anything is replaced. */
  async close(): Promise<void> {
    const releases = this.releases.splice(0);
    await writing(this.name, () => Promise.all(releases.map((release) => release())));
  }

  async commit(): Promise<void> {
    await this.close();
    if (!this.staged) return;
    const { temporary, target, replacesFolder } = this.staged;
    await writing(this.name, async () => {
      if (!replacesFolder) return rename(temporary, target);
      const old = temporaryBeside(target);
      await rename(target, old);
      await rename(temporary, target).catch(async (error) => {
        await rename(old, target);
        throw error;
      });
      await rm(old, { recursive: true });
    });
    this.staged = undefined;
  }

  /** Removes whatever was written and not committed. */
  async discard(): Promise<void> {
    await this.close().catch(() => {});
    if (this.staged)
      await rm(this.staged.temporary, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
    this.staged = undefined;
  }

  private refusal(problem: string): OutputError {
    return new OutputError(problem, {
      place: { file: this.name },
      remedy: "Remove it, or choose another name.",
    });
  }

  private async stage(path: string, exists: boolean, replacesFolder: boolean): Promise<string> {
    // Through a link, the file that it points to is replaced and the link stays.
    const target = exists ? await realpath(path) : resolve(path);
    this.staged = { temporary: temporaryBeside(target), target, replacesFolder };
    return this.staged.temporary;
  }

  private fileSink(handle: FileHandle): Sink {
    this.releases.push(() => handle.close());
    return { write: (bytes) => writing(this.name, () => this.writeWhole(handle, bytes)) };
  }

  private async writeWhole(handle: FileHandle, bytes: Uint8Array): Promise<void> {
    this.signal?.throwIfAborted();
    for (let at = 0; at < bytes.length; ) {
      at += (await handle.write(bytes, at, Math.min(bytes.length - at, 2 ** 30))).bytesWritten;
    }
  }

  private folderSink(root: string): FolderSink {
    const create = async (name: string) => {
      const path = resolve(root, name);
      if (!path.startsWith(root + sep))
        throw new OutputError(`the name ${quote(name)} points outside ${this.name}`);
      await mkdir(dirname(path), { recursive: true });
      return open(path, "wx");
    };
    return {
      file: (name) => writing(this.name, async () => this.fileSink(await create(name))),
      put: (name, bytes) =>
        writing(this.name, async () => {
          const handle = await create(name);
          await this.writeWhole(handle, bytes).finally(() => handle.close());
        }),
    };
  }

  private streamSink(stream: NodeWritable | WebWritable): Sink {
    let send: (bytes: Uint8Array) => Promise<void>;
    if ("getWriter" in stream) {
      const writer = stream.getWriter();
      this.releases.push(() => writer.releaseLock());
      send = (bytes) => writer.write(bytes);
    } else {
      // The failure arrives through the callback; without a listener it would also end the process.
      const ignore = () => {};
      stream.on?.("error", ignore);
      this.releases.push(() => setImmediate(() => stream.off?.("error", ignore)));
      send = (bytes) =>
        new Promise((done, fail) => stream.write(bytes, (error) => (error ? fail(error) : done())));
    }
    // A stream may keep what it is given, and our buffers are reused.
    return {
      write: (bytes) => writing(this.name, () => abortable(send(new Uint8Array(bytes)), this.signal)),
    };
  }
}

/** Runs `write`, then commits every destination that it opened, or discards them all if it fails. */
export async function withDestinations<T>(
  signal: AbortSignal | undefined,
  write: (open: (output: Output) => Destination) => Promise<T>,
): Promise<T> {
  const opened: Destination[] = [];
  try {
    const result = await write((output) => {
      opened.push(new Destination(output, signal));
      return opened[opened.length - 1];
    });
    for (const destination of opened) await destination.close();
    signal?.throwIfAborted();
    for (const destination of opened) await destination.commit();
    return result;
  } finally {
    for (const destination of opened) await destination.discard();
  }
}

/** Refuses outputs that would replace an input, land inside one, or replace each other. */
export async function checkDistinct(inputs: readonly unknown[], outputs: readonly unknown[]): Promise<void> {
  const locate = async (path: string) => {
    const folder = await realpath(dirname(path)).catch(() => resolve(dirname(path)));
    return realpath(path).catch(() => join(folder, basename(path)));
  };
  const paths = (list: readonly unknown[]) => list.filter((item) => typeof item === "string");
  const taken = await Promise.all(paths(inputs).map(locate));
  // A stream from a file, as stdin is after `< file`, has a descriptor in place of a path.
  const descriptors = inputs.map((input) => (input as { fd?: unknown } | undefined)?.fd);
  const redirected = descriptors.flatMap((fd) => (typeof fd === "number" ? fstatSync(fd) : []));
  for (const output of paths(outputs)) {
    const status = await stat(output).catch(() => undefined);
    if (status && !status.isFile() && !status.isDirectory()) continue;
    const path = await locate(output);
    const isRedirected =
      status && redirected.some(({ dev, ino }) => dev === status.dev && ino === status.ino);
    if (
      isRedirected ||
      taken.some((other) => other === path || other.startsWith(path + sep) || path.startsWith(other + sep))
    ) {
      throw new UsageError("this output is the same as an input or another output, or overlaps one", {
        place: { file: output },
        remedy: "Choose another name; nothing was changed.",
      });
    }
    taken.push(path);
  }
}
