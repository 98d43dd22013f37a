//! `cargo xtask api`: records each library's public API, one item a line, in `xtask/api/`.
//!
//! It reads the source, so the record does not depend on the toolchain. That is enough because the
//! workspace's `unreachable_pub` lint makes every `pub` item a reachable one. A line that changes or
//! goes is a break; a new line is not. What is `#[doc(hidden)]` is no part of the API.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Result};
use quote::ToTokens;
use syn::{Attribute, Fields, ImplItem, Item, ItemImpl, TraitItem, Type, UseTree, Visibility};

use crate::generated::{Mode, workspace_root};

const LIBRARIES: &[&str] = &[
    "bessel-half",
    "charfn-models",
    "charfn-simd",
    "legendre-book",
    "legendre-calibrate",
    "legendre-fourier",
    "legendre-poly",
    "legendre-pricer",
    "olver",
];

/// Spaces that a token stream prints and people do not.
const SPACING: [(&str, &str); 15] = [
    (" :: ", "::"),
    (":: ", "::"),
    (" ,", ","),
    (" :", ":"),
    (" ;", ";"),
    ("& ", "&"),
    (" < ", "<"),
    (" >", ">"),
    ("< ", "<"),
    (" (", "("),
    ("->(", "-> ("),
    (":(", ": ("),
    (",)", ")"),
    ("# [", "#["),
    (", }", " }"),
];

pub(crate) fn run(mode: Mode) -> Result<()> {
    for library in LIBRARIES {
        let mut api = Api::default();
        api.read(&workspace_root().join("crates").join(library).join("src/lib.rs"), "")?;
        mode.apply("api", &format!("xtask/api/{library}.txt"), &api.into_text())?;
    }
    Ok(())
}

#[derive(Default)]
struct Api {
    lines: BTreeSet<String>,
    /// The scopes in which a public type of each name is declared.
    types: BTreeMap<String, Vec<String>>,
    /// The scope of an `impl`, its type's name, and a member, which counts if that type is public.
    implementations: Vec<[String; 3]>,
}

impl Api {
    /// Reads a module's file. `scope` is the path of the nearest public module around it.
    fn read(&mut self, file: &Path, scope: &str) -> Result<()> {
        let source = std::fs::read_to_string(file)
            .with_context(|| format!("cannot read {}", file.display()))?;
        for item in syn::parse_file(&source)?.items {
            match item {
                Item::Mod(module) if module.content.is_none() && module.ident != "tests" => {
                    let is_root = file.ends_with("lib.rs") || file.ends_with("mod.rs");
                    let base =
                        if is_root { file.with_file_name("") } else { file.with_extension("") }
                            .join(module.ident.to_string());
                    let child = Some(base.with_extension("rs"))
                        .filter(|child| child.exists())
                        .unwrap_or(base.join("mod.rs"));
                    let inner = if is_public(&module.vis) {
                        format!("{scope}{}::", module.ident)
                    } else {
                        scope.to_owned()
                    };
                    self.read(&child, &inner)?;
                }
                Item::Impl(block) => self.add_implementation(&block, scope),
                item => self.add_item(&item, scope),
            }
        }
        Ok(())
    }

    fn add_item(&mut self, item: &Item, scope: &str) {
        let (name, parts) = match item {
            Item::Use(item) if is_public(&item.vis) && !is_hidden(&item.attrs) => {
                self.lines.extend(
                    exports(&item.tree).iter().map(|name| format!("{scope}{name} | exported")),
                );
                return;
            }
            Item::Fn(item) if is_public(&item.vis) => (&item.sig.ident, vec![text(&item.sig)]),
            Item::Const(item) if is_public(&item.vis) => {
                (&item.ident, vec![format!("const: {}", text(&item.ty))])
            }
            Item::Type(item) if is_public(&item.vis) => {
                (&item.ident, vec![format!("type = {}", text(&item.ty))])
            }
            Item::Struct(item) if is_public(&item.vis) => {
                let mut parts = promises(&item.attrs, format!("struct{}", text(&item.generics)));
                parts.extend(fields(&item.fields, false));
                (&item.ident, parts)
            }
            Item::Enum(item) if is_public(&item.vis) => {
                let mut parts = promises(&item.attrs, format!("enum{}", text(&item.generics)));
                parts.extend(item.variants.iter().map(|variant| {
                    format!(
                        "variant {}({})",
                        variant.ident,
                        fields(&variant.fields, true).join(", ")
                    )
                }));
                (&item.ident, parts)
            }
            Item::Trait(item) if is_public(&item.vis) => {
                let head = format!("trait{}: {}", text(&item.generics), text(&item.supertraits));
                (
                    &item.ident,
                    std::iter::once(head)
                        .chain(item.items.iter().filter_map(trait_member))
                        .collect(),
                )
            }
            _ => return,
        };
        self.types.entry(name.to_string()).or_default().push(scope.to_owned());
        self.lines.extend(parts.iter().map(|part| format!("{scope}{name} | {part}")));
    }

    fn add_implementation(&mut self, block: &ItemImpl, scope: &str) {
        let (own, receiver) = match &*block.self_ty {
            Type::Reference(reference) => (&*reference.elem, ", for a reference"),
            own => (own, ""),
        };
        let Type::Path(path) = own else { return };
        let Some(name) = path.path.segments.last().map(|segment| segment.ident.to_string()) else {
            return;
        };
        let members = block.items.iter().filter_map(|member| match member {
            ImplItem::Fn(member) if is_public(&member.vis) => Some(text(&member.sig)),
            ImplItem::Const(member) if is_public(&member.vis) => {
                Some(format!("const {}: {}", member.ident, text(&member.ty)))
            }
            _ => None,
        });
        let implemented =
            block.trait_.iter().map(|(path, _)| format!("impl {}{receiver}", text(path)));
        for part in implemented.chain(members) {
            self.implementations.push([scope.to_owned(), name.clone(), part]);
        }
    }

    fn into_text(mut self) -> String {
        for [scope, name, part] in self.implementations {
            // A member belongs to its type, in whichever module it is written.
            if let Some(scopes) = self.types.get(&name) {
                let scope = if scopes.contains(&scope) { &scope } else { &scopes[0] };
                self.lines.insert(format!("{scope}{name} | {part}"));
            }
        }
        self.lines.into_iter().map(|line| line + "\n").collect()
    }
}

fn is_public(visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Public(_))
}

fn is_hidden(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| text(attribute) == "#[doc(hidden)]")
}

fn has(attributes: &[Attribute], name: &str) -> bool {
    attributes.iter().any(|attribute| attribute.path().is_ident(name))
}

fn text(tokens: &impl ToTokens) -> String {
    SPACING.iter().fold(tokens.to_token_stream().to_string(), |text, (loose, tight)| {
        text.replace(loose, tight)
    })
}

/// A type's kind, whether it may grow, and each trait that it derives.
fn promises(attributes: &[Attribute], kind: String) -> Vec<String> {
    let mut parts =
        vec![if has(attributes, "non_exhaustive") { kind + ", non-exhaustive" } else { kind }];
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("derive")) {
        let derived =
            attribute.meta.require_list().map(|list| text(&list.tokens)).unwrap_or_default();
        parts.extend(derived.split(", ").map(|name| format!("impl {name}")));
    }
    parts
}

fn fields(fields: &Fields, all: bool) -> Vec<String> {
    let visible = fields.iter().enumerate().filter(|(_, field)| all || is_public(&field.vis));
    visible
        .map(|(index, field)| {
            format!("{}: {}", field.ident.as_ref().map_or(index.to_string(), text), text(&field.ty))
        })
        .collect()
}

fn trait_member(member: &TraitItem) -> Option<String> {
    let (signature, provided) = match member {
        TraitItem::Fn(member) if !is_hidden(&member.attrs) => {
            (text(&member.sig), member.default.is_some())
        }
        TraitItem::Const(member) => {
            (format!("const {}: {}", member.ident, text(&member.ty)), member.default.is_some())
        }
        TraitItem::Type(member) => {
            (format!("type {}: {}", member.ident, text(&member.bounds)), false)
        }
        _ => return None,
    };
    Some(format!("{} {signature}", if provided { "provided" } else { "required" }))
}

/// The names that a `pub use` brings in.
fn exports(tree: &UseTree) -> Vec<String> {
    match tree {
        UseTree::Path(path) => exports(&path.tree)
            .into_iter()
            .map(|name| if name == "self" { path.ident.to_string() } else { name })
            .collect(),
        UseTree::Group(group) => group.items.iter().flat_map(exports).collect(),
        UseTree::Name(name) => vec![name.ident.to_string()],
        UseTree::Rename(rename) => vec![rename.rename.to_string()],
        UseTree::Glob(_) => vec!["*".to_owned()],
    }
}
