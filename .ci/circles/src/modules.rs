//! Reads what each module of a crate defines, imports and mentions.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::Context;
use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Attribute, Item, ItemMod, ItemUse, UseTree, Visibility};

/// The segments of a path. That of a module starts with `crate`.
pub(crate) type Segments = Vec<String>;

pub(crate) type Modules = BTreeMap<Segments, Module>;

#[derive(Default)]
pub(crate) struct Module {
    pub(crate) defined: BTreeSet<String>,
    /// What each `use` brings in, by its name here.
    pub(crate) bound: BTreeMap<String, Segments>,
    pub(crate) globs: Vec<Segments>,
    /// The paths in its code and its private imports. To re-export an item is not to mention it.
    pub(crate) mentioned: BTreeSet<Segments>,
}

/// The modules of the crate whose root is the file `root`.
pub(crate) fn read(root: &Path) -> anyhow::Result<Modules> {
    let mut modules = Modules::new();
    add(&mut modules, vec!["crate".to_owned()], &parse(root)?, &root.with_file_name(""))?;
    Ok(modules)
}

fn parse(file: &Path) -> anyhow::Result<Vec<Item>> {
    let items = || anyhow::Ok(syn::parse_file(&std::fs::read_to_string(file)?)?.items);
    items().with_context(|| format!("cannot read {}", file.display()))
}

/// Adds the module at `path` and those within it, whose files are in `folder`.
fn add(modules: &mut Modules, path: Segments, items: &[Item], folder: &Path) -> anyhow::Result<()> {
    let mut module = Module::default();
    for item in items {
        let Item::Mod(ItemMod { attrs, ident, content, .. }) = item else {
            module.defined.extend(name_of(item).map(ToString::to_string));
            module.visit_item(item);
            continue;
        };
        if attrs.iter().any(is_for_tests) {
            continue;
        }
        let folder = folder.join(ident.to_string());
        let items = match (content, folder.with_extension("rs")) {
            (Some((_, items)), _) => items,
            (None, file) if file.is_file() => &parse(&file)?,
            (None, _) => &parse(&folder.join("mod.rs"))?,
        };
        add(modules, [&path[..], &[ident.to_string()]].concat(), items, &folder)?;
    }
    modules.insert(path, module);
    Ok(())
}

fn is_for_tests(attribute: &Attribute) -> bool {
    let condition = attribute.meta.require_list().ok().filter(|list| list.path.is_ident("cfg"));
    condition.map(|list| list.tokens.to_string()).is_some_and(|condition| {
        condition == "test" || condition.replace(' ', "").starts_with("all(test,")
    })
}

fn name_of(item: &Item) -> Option<&syn::Ident> {
    match item {
        Item::Const(it) => Some(&it.ident),
        Item::Enum(it) => Some(&it.ident),
        Item::Fn(it) => Some(&it.sig.ident),
        Item::Macro(it) => it.ident.as_ref(),
        Item::Static(it) => Some(&it.ident),
        Item::Struct(it) => Some(&it.ident),
        Item::Trait(it) => Some(&it.ident),
        Item::Type(it) => Some(&it.ident),
        Item::Union(it) => Some(&it.ident),
        _ => None,
    }
}

impl Module {
    fn import(&mut self, mut path: Segments, tree: &UseTree, private: bool) {
        let (name, alias) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(path, &step.tree, private);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|it| self.import(path.clone(), it, private));
            }
            UseTree::Glob(_) => return self.globs.push(path),
            UseTree::Name(it) => (&it.ident, None),
            UseTree::Rename(it) => (&it.ident, Some(it.rename.to_string())),
        };
        path.extend((name != "self").then(|| name.to_string()));
        self.mentioned.extend(private.then(|| path.clone()));
        self.bound.extend(alias.or(path.last().cloned()).map(|name| (name, path)));
    }

    /// A macro's arguments need not parse, so any names joined by `::` count as a path.
    fn mention_in(&mut self, tokens: TokenStream) {
        let (mut path, mut colons) = (Segments::new(), 0);
        for token in tokens {
            match token {
                TokenTree::Punct(mark) if mark.as_char() == ':' => colons += 1,
                token => {
                    if std::mem::take(&mut colons) != 2 {
                        self.mentioned.insert(std::mem::take(&mut path));
                    }
                    match token {
                        TokenTree::Ident(name) => path.push(name.to_string()),
                        TokenTree::Group(group) => self.mention_in(group.stream()),
                        _ => {}
                    }
                }
            }
        }
        self.mentioned.insert(path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &ItemUse) {
        if !item.attrs.iter().any(is_for_tests) {
            self.import(Vec::new(), &item.tree, matches!(item.vis, Visibility::Inherited));
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.mentioned.insert(path.segments.iter().map(|it| it.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.mention_in(call.tokens.clone());
        visit::visit_macro(self, call);
    }
}
