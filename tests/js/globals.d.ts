// The globals that Dash and Plotly supply, and the one that main.js sets, for the type checker.

interface DashContext {
  useLoading(options?: { filterFunc(output: { property: string }): boolean }): boolean;
}

interface PlotlyLibrary {
  react(node: HTMLElement, data: object[], layout: object, config: object): Promise<unknown>;
  animate(node: HTMLElement, frame: object, options: object): Promise<unknown>;
  toImage(figure: object, options: object): Promise<string>;
  Fx: { unhover(node: HTMLElement): void };
  purge(node: HTMLElement): void;
}

interface Window {
  React: typeof import("react");
  ReactDOM: {
    flushSync(change: () => void): void;
    createPortal(node: React.ReactNode, into: Element): React.ReactNode;
  };
  dash_component_api: { useDashContext(): DashContext };
  dash_core_components: { Markdown: import("react").ComponentType<{ mathjax: boolean }> };
  /** It is missing until `loadPlotly` has fetched it. */
  addPlotlyTraces?: () => void;
  Plotly: PlotlyLibrary;
  MathJax?: { typeset?: () => void };
  epidash: object;
}
