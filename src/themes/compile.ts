// Liquid walks its syntax tree through generators, which is most of a large build's time. A build never
// waits for anything, so the commonest tags are turned into plain functions once. All else is left to Liquid.
// test/themes/compile.test.ts holds the two ways to the same output.
import {
  AssignTag,
  type Context,
  type Emitter,
  IfTag,
  isTruthy,
  type Liquid,
  LiquidError,
  LiquidTag,
  Output,
  RenderError,
  type Template,
  TypeGuards,
  toValueSync,
  UnlessTag,
} from "liquidjs";
import { compileValue } from "./compile-value.ts";
import { textOf } from "./escaping.ts";
import { checkCharacters } from "./memory.ts";

type Render = (context: Context, output: Emitter) => void;

/** Reading the clock for every tag would cost more than most tags do. */
const BLOCKS_PER_CLOCK_CHECK = 64;

class Text implements Emitter {
  buffer = "";

  write(value: unknown): void {
    this.buffer += textOf(value);
  }
}

/** Every tag renders its children through `renderTemplates`, so replacing that reaches them all. */
export function renderCompiled(liquid: Liquid, escapeOutput: (value: unknown) => string): void {
  const compiled = new WeakMap<Template[], Render>();
  let blocks = 0;
  const renderTemplates = (templates: Template[], context: Context, output: Emitter = new Text()): string => {
    if (++blocks % BLOCKS_PER_CLOCK_CHECK === 0) context.renderLimit.check();
    let render = compiled.get(templates);
    if (!render) {
      render = compileBlock(templates, escapeOutput);
      compiled.set(templates, render);
    }
    render(context, output);
    return output.buffer;
  };
  Object.assign(liquid.renderer, { renderTemplates });
}

function compileBlock(templates: Template[], escapeOutput: (value: unknown) => string): Render {
  const steps = templates.map((template) => compileTemplate(template, escapeOutput));
  return (context, output) => {
    let index = 0;
    try {
      for (; index < steps.length; index++) {
        const step = steps[index] as Render | string;
        if (typeof step === "string") output.buffer += step;
        else step(context, output);
        checkCharacters(output.buffer.length);
        if (context.breakCalled || context.continueCalled) break;
      }
    } catch (error) {
      throw LiquidError.is(error) ? error : new RenderError(error as Error, templates[index] as Template);
    }
  };
}

function compileTemplate(template: Template, escapeOutput: (value: unknown) => string): Render | string {
  if (TypeGuards.isHTMLToken(template.token)) return template.token.getContent();
  if (template instanceof LiquidTag) return compileBlock(template.templates, escapeOutput);
  if (template instanceof IfTag || template instanceof UnlessTag)
    return compileBranches(template, escapeOutput);
  if (template instanceof Output) {
    // Liquid has added its escaping as a last filter, unless the template ends in `raw`.
    const { filters } = template.value;
    const isRaw = filters.at(-1)?.raw ?? true;
    const [value, print] = [
      compileValue(template.value, filters.length - (isRaw ? 0 : 1)),
      isRaw ? textOf : escapeOutput,
    ];
    return (context, output) => {
      output.buffer += print(value(context));
    };
  }
  if (template instanceof AssignTag) {
    // biome-ignore lint/complexity/useLiteralKeys: private in Liquid's types
    const [name, value] = [template["key"], compileValue(template["value"])];
    return (context) => {
      (context.bottom() as Record<string, unknown>)[name] = value(context);
    };
  }
  return (context, output) => {
    const text = toValueSync(template.render(context, output));
    if (text) output.write(text);
  };
}

function compileBranches(tag: IfTag | UnlessTag, escapeOutput: (value: unknown) => string): Render {
  const branches = tag.branches.map(({ value, templates }, index) => ({
    condition: compileValue(value),
    wanted: index > 0 || tag instanceof IfTag,
    render: compileBlock(templates, escapeOutput),
  }));
  const otherwise = compileBlock(tag.elseTemplates ?? [], escapeOutput);
  return (context, output) => {
    for (const { condition, wanted, render } of branches) {
      if (isTruthy(condition(context), context) === wanted) return render(context, output);
    }
    otherwise(context, output);
  };
}
