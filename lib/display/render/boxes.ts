/** The bounding boxes of SVG elements, which jsdom does not compute and plotly's layout depends on. */
import type { Measure } from "../layout/type.ts";
import { extent } from "../spec.ts";

/** The parts of a DOM node that are needed. */
export interface SvgNode {
  nodeName: string;
  textContent: string;
  parentElement: SvgNode | null;
  children: Iterable<SvgNode>;
  childNodes: Iterable<SvgNode>;
  getAttribute(name: string): string | null;
}

/** What boxes are computed with. */
export interface Rulers {
  measure: Measure;
  pathBox(path: string): number[];
}

type Point = [number, number];

/** DejaVu Sans reaches this far above and below its baseline, in ems. */
const ASCENT = 0.928, DESCENT = 0.236;

function ownStyle(node: SvgNode, name: string): string | undefined {
  return new RegExp(`(?:^|;)\\s*${name}:\\s*([^;]+)`).exec(node.getAttribute("style") ?? "")?.[1] ??
    node.getAttribute(name) ?? undefined;
}

function inherited(node: SvgNode | null, name: string): string | undefined {
  return node ? ownStyle(node, name) ?? inherited(node.parentElement, name) : undefined;
}

function fontSize(node: SvgNode | null): number {
  if (!node) return 12;
  const size = ownStyle(node, "font-size") ?? "100%";
  return size.endsWith("%") ? parseFloat(size) / 100 * fontSize(node.parentElement) : parseFloat(size);
}

function length(node: SvgNode, name: string): number {
  const value = node.getAttribute(name) ?? "";
  return (parseFloat(value) || 0) * (value.endsWith("em") ? fontSize(node) : 1);
}

/** The width of all the text in an element, as if on one line. */
export function textWidth(node: SvgNode, measure: Measure): number {
  const bold = /bold|[6-9]00/.test(inherited(node, "font-weight") ?? "");
  let width = 0;
  for (const child of node.childNodes) {
    width += child.nodeName === "#text" ? measure(child.textContent, fontSize(node), bold) : textWidth(child, measure);
  }
  return width;
}

function corners(left: number, top: number, right: number, bottom: number): Point[] {
  return [[left, top], [right, top], [right, bottom], [left, bottom]];
}

function textCorners(node: SvgNode, measure: Measure): Point[] {
  if (!node.textContent) return [];
  const spans = [...node.children].filter((child) => child.getAttribute("class") === "line");
  const size = fontSize(node), anchor = inherited(node, "text-anchor");
  return (spans.length ? spans : [node]).flatMap((line) => {
    const width = textWidth(line, measure);
    const left = length(node, "x") - (anchor === "middle" ? width / 2 : anchor === "end" ? width : 0);
    const baseline = length(node, "y") + length(line, "dy");
    return corners(left, baseline - Math.round(ASCENT * size), left + width, baseline + Math.round(DESCENT * size));
  });
}

function transformed(points: Point[], node: SvgNode): Point[] {
  const steps = [...(node.getAttribute("transform") ?? "").matchAll(/(\w+)\(([^)]*)\)/g)];
  return steps.reduceRight((moved, [, kind, list]) => {
    const [a, b, c] = list.trim().split(/[\s,]+/).map(Number);
    const cos = Math.cos(a * Math.PI / 180), sin = Math.sin(a * Math.PI / 180);
    return moved.map(([x, y]): Point => {
      if (kind === "translate") return [x + a, y + (b ?? 0)];
      if (kind === "scale") return [x * a, y * (b ?? a)];
      if (kind !== "rotate") return [x, y];
      const u = x - (b ?? 0), v = y - (c ?? 0);
      return [(b ?? 0) + u * cos - v * sin, (c ?? 0) + u * sin + v * cos];
    });
  }, points);
}

/** Points whose hull holds the element, in its own coordinates. */
function hull(node: SvgNode, rulers: Rulers): Point[] {
  if (ownStyle(node, "display") === "none") return [];
  const at = (name: string): number => length(node, name);
  switch (node.nodeName) {
    case "text":
      return textCorners(node, rulers.measure);
    case "rect":
    case "image":
      return corners(at("x"), at("y"), at("x") + at("width"), at("y") + at("height"));
    case "path": {
      const [left, top, right, bottom] = rulers.pathBox(node.getAttribute("d") || "");
      return left <= right ? corners(left, top, right, bottom) : [];
    }
    case "defs":
    case "clipPath":
      return [];
    default:
      return [...node.children].flatMap((child) => transformed(hull(child, rulers), child));
  }
}

/** An element's box: in its own coordinates as `getBBox` gives it, or `onPage` as `getBoundingClientRect` does. */
export function boxOf(node: SvgNode, rulers: Rulers, onPage: boolean): Record<string, number> {
  let points = hull(node, rulers);
  for (let up: SvgNode | null = node; onPage && up; up = up.parentElement) points = transformed(points, up);
  const [[left, right], [top, bottom]] = [0, 1].map((k) => points.length ? extent(points.map((p) => p[k])) : [0, 0]);
  return { x: left, y: top, left, top, right, bottom, width: right - left, height: bottom - top };
}
