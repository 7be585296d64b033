import type { IncomingMessage, ServerResponse } from 'node:http';

// The parts of Vite that the plug-in uses, written out so that Glowbug does not depend on one version of it.

interface SocketOptions {
  path?: string;
  port?: number;
  clientPort?: number;
}

export interface UserConfig {
  root?: string;
  server?: { fs?: { deny?: string[] } };
}

export interface ResolvedConfig {
  root: string;
  base: string;
  server: { port?: number; hmr?: boolean | SocketOptions; ws?: boolean | SocketOptions };
  build: { assetsDir: string; ssr?: boolean | string };
  experimental?: {
    renderBuiltUrl?: (
      fileName: string,
      host: { hostId: string; hostType: 'html'; type: 'asset'; ssr: boolean },
    ) => string | { relative?: boolean } | undefined;
  };
  logger: { info(message: string): void; warn(message: string): void };
}

export interface ModuleNode {
  file: string | null;
  transformResult: { map: { mappings: string; sources?: string[] } | null } | null;
}

interface ModuleGraph {
  urlToModuleMap: ReadonlyMap<string, ModuleNode>;
}

interface MemoryFiles {
  get(path: string): { source: string | Uint8Array } | undefined;
}

export interface DevServer {
  config: ResolvedConfig;
  /** From Vite 6. */
  environments?: { client: { moduleGraph: ModuleGraph; bundledDev?: { memoryFiles: MemoryFiles } } };
  moduleGraph: ModuleGraph;
  middlewares: {
    use(handler: (request: IncomingMessage, response: ServerResponse, next: () => void) => void): unknown;
  };
  resolvedUrls: { local: string[] } | null;
  printUrls: () => void;
  close: () => Promise<void>;
}

export interface HtmlTag {
  tag: string;
  attrs: Record<string, string | boolean>;
  injectTo: 'head-prepend';
}

interface BuildContext {
  emitFile(file: { type: 'asset'; fileName: string; source: string }): string;
}

export interface Plugin {
  name: string;
  apply: (config: unknown, environment: { command: string; isPreview?: boolean }) => boolean;
  applyToEnvironment?: (environment: { config: { consumer: string } }) => boolean;
  config?: (config: UserConfig) => { server: { fs: { deny: string[] }; watch: { ignored: string[] } } };
  configResolved?: (config: ResolvedConfig) => void;
  configureServer?: (server: DevServer) => void;
  transformIndexHtml: { order: 'post'; handler: (html: string, page: { path: string }) => HtmlTag[] };
  generateBundle?: { order: 'post'; handler: (this: BuildContext) => void };
}
