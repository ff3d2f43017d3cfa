/** Links a shader with its imports and reads its interface. */
import {
  type AbstractElem,
  type AttributeElem,
  composeResolvers,
  createConstantsResolver,
  createVirtualLibraryResolver,
  type FnElem,
  type GlobalDeclarationElem,
  type GlobalVarElem,
  linkRegistry,
  type ModuleResolver,
  parseSrcModule,
  type SrcMap,
  type TypeRefElem,
  throwOnParseError,
  type WeslAST,
} from "wesl/core";
import { readShader } from "../host/package.ts";
import type { ElementType, KernelSource, Precision } from "./device.ts";
import type { KernelInterface } from "./interface.ts";

export type LinkedKernel = KernelInterface & { entry: FnElem };

function parse(modulePath: string, debugFilePath: string, src: string): WeslAST {
  const tree = parseSrcModule({ modulePath, debugFilePath, src }, { keepComments: false });
  throwOnParseError(tree);
  return tree;
}

const parsedFiles = new Map<string, WeslAST | undefined>();
const shaderFiles: ModuleResolver = {
  resolveModule(modulePath) {
    if (!parsedFiles.has(modulePath)) {
      const [root, ...path] = modulePath.split("::");
      const text = root === "package" ? readShader(path.join("/")) : undefined;
      const tree = text === undefined ? undefined : parse(modulePath, `shaders/${path.join("/")}.wgsl`, text);
      parsedFiles.set(modulePath, tree);
    }
    return parsedFiles.get(modulePath);
  },
};

/** Plain WGSL with every import resolved. */
export class Shader {
  readonly name: string;
  readonly text: string;
  readonly ownsRows: boolean;
  readonly isNarrow: boolean;
  readonly declarations = new Map<string, GlobalDeclarationElem>();
  /** The names of the files that the linker looked for. */
  readonly files: string[] = [];
  private readonly sourceMap: SrcMap;

  /** The shader named `generated` is the generated text itself. */
  constructor({ shader, constants = {}, generated = "", ...source }: KernelSource, precision: Precision) {
    const conditions = { ...source.conditions, F64: precision === "f64" };
    const rootModulePath = `package::${shader.replaceAll("/", "::")}`;
    const resolver = composeResolvers(
      { resolveModule: (path) => (path === "package::generated" ? parse(path, "generated", generated) : undefined) },
      {
        resolveModule: (path) => {
          if (path.startsWith("package::")) this.files.push(path.split("::").slice(1).join("/"));
          return shaderFiles.resolveModule(path);
        },
      },
      createConstantsResolver(constants, "package"),
      createVirtualLibraryResolver(
        { generated: () => generated },
        { conditions, rootModulePath, packageName: "package" },
      ),
    );
    this.name = shader;
    this.isNarrow = source.isNarrow ?? false;
    this.ownsRows = source.ownsRows ?? false;
    this.sourceMap = linkRegistry({ resolver, rootModuleName: rootModulePath, conditions });
    this.text = this.sourceMap.dest.text;
    for (const element of parse("package::linked", shader, this.text).moduleElem.decls) {
      if (!isDeclaration(element)) continue;
      const name = element.name.kind === "typeDecl" ? element.name.decl : element.name;
      this.declarations.set(name.ident.originalName, element);
    }
  }

  /** An error at an offset of the linked text, told by the file and line it came from. */
  errorAt({ start }: { start: number }, message: string): Error {
    const { src, position } = this.sourceMap.destToSrc(start);
    return new Error(`${src.path ?? this.name}:${src.text.slice(0, position).split("\n").length}  ${message}`);
  }

  describeKernel(): LinkedKernel {
    const all = [...this.declarations];
    const entries = all.flatMap(([, it]) => (it.kind === "fn" && attribute(it, "compute") ? [it] : []));
    const [entry] = entries;
    if (!entry || entries.length > 1) throw new Error(`${this.name} must have exactly one @compute function.`);
    const [x = 1, y = 1, z = 1] = this.numbersOf(attribute(entry, "workgroup_size"));
    const kernel: LinkedKernel = { name: this.name, entry, workgroupSize: [x, y, z], storage: [] };
    for (const [name, variable] of all) {
      if (variable.kind === "gvar") this.addBinding(kernel, name, variable);
    }
    return kernel;
  }

  private addBinding(kernel: KernelInterface, name: string, variable: GlobalVarElem): void {
    const [binding] = this.numbersOf(attribute(variable, "binding"));
    const type = variable.name.typeRef;
    if (binding === undefined || !type) return;
    const [space, access] = (variable.template ?? []).map((it) => it.name);
    const struct = this.declarations.get(type.name.originalName);
    if (space === "storage" && type.name.originalName === "array") {
      kernel.storage.push({ name, binding, writable: access === "read_write", type: this.elementType(type) });
    } else if (space === "uniform" && struct?.kind === "struct" && !kernel.uniforms) {
      const fields = struct.members.map((it) => ({ name: it.name.name, type: this.scalarType(it.typeRef) }));
      kernel.uniforms = { binding, fields };
    } else {
      throw this.errorAt(variable, "A kernel binds storage arrays of scalars and one uniform struct of scalars.");
    }
  }

  private elementType(container: TypeRefElem): ElementType {
    const element = container.templateParams?.[0] ?? container;
    return element.kind === "type" && nameOf(element) === "atomic"
      ? this.elementType(element)
      : this.scalarType(element);
  }

  private scalarType(type: AbstractElem & { start: number }): ElementType {
    const name = nameOf(type);
    const alias = this.declarations.get(name);
    if (alias?.kind === "alias") return this.scalarType(alias.typeRef);
    if (name === "f32") return "real";
    if (name === "u32" || name === "i32") return name;
    throw this.errorAt(type, "Buffers and uniforms hold real, u32 or i32.");
  }

  private numbersOf(found: AttributeElem | undefined): number[] {
    const literal = (element: AbstractElem & { start: number }): number => {
      if (element.kind === "literal") return Number.parseInt(element.value, 10);
      const constant = this.declarations.get(nameOf(element));
      if (constant?.kind === "const" && constant.init) return literal(constant.init);
      throw this.errorAt(element, "An attribute takes a literal, or a constant that is one.");
    };
    return found?.attribute.kind === "@attribute"
      ? (found.attribute.params ?? []).map((it) => literal(it.expression))
      : [];
  }
}

function isDeclaration(element: AbstractElem): element is Exclude<GlobalDeclarationElem, { kind: "do" }> {
  return ["alias", "const", "fn", "gvar", "override", "struct"].includes(element.kind);
}

function attribute(element: FnElem | GlobalVarElem, name: string): AttributeElem | undefined {
  return element.attributes?.find((it) => it.attribute.kind === "@attribute" && it.attribute.name === name);
}

/** The identifier that a type or a reference spells, or "" for any other element. */
export function nameOf(element: AbstractElem): string {
  if (element.kind === "type") return element.name.originalName;
  return element.kind === "ref" ? element.ident.originalName : "";
}
