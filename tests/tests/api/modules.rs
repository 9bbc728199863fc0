//! The modules of some crates, and what a path in one of them names.

use std::collections::BTreeMap;
use syn::{Item, UseTree};

pub type Path = Vec<String>;

#[derive(Default)]
pub struct Modules(BTreeMap<Path, Vec<Item>>);

impl Modules {
    pub fn load(&mut self, module: Path, file: &std::path::Path) {
        let items = syn::parse_file(&std::fs::read_to_string(file).unwrap()).unwrap().items;
        for item in &items {
            if let Item::Mod(inner) = item
                && inner.content.is_none()
            {
                let (name, stem) = (inner.ident.to_string(), file.with_file_name(inner.ident.to_string()));
                let file = if stem.is_dir() { stem.join("mod.rs") } else { stem.with_extension("rs") };
                self.load([&module[..], &[name]].concat(), &file);
            }
        }
        self.0.insert(module, items);
    }

    pub fn items(&self, module: &[String]) -> &[Item] {
        self.0.get(module).map_or(&[], |items| items)
    }

    pub fn all_items(&self) -> impl Iterator<Item = (&Path, &Item)> {
        self.0.iter().flat_map(|(module, items)| items.iter().map(move |item| (module, item)))
    }

    /// A function and a module can share a name.
    pub fn definitions<'a>(&'a self, path: &'a [String]) -> impl Iterator<Item = &'a Item> {
        let (last, module) = path.split_last().unwrap();
        self.items(module).iter().filter(move |item| name(item).as_ref() == Some(last))
    }

    /// Where the item is defined, if that is in these crates.
    pub fn resolve(&self, module: &[String], path: &[String]) -> Option<Path> {
        let Some((first, rest)) = path.split_first() else { return Some(module.into()) };
        let child = [module, &path[..1]].concat();
        let next = match first.as_str() {
            "crate" => module[..1].into(),
            "self" => module.into(),
            "super" => module[..module.len() - 1].into(),
            _ if self.definitions(&child).next().is_some() => child,
            _ if self.0.contains_key(&path[..1]) => path[..1].into(),
            _ => {
                let mut imported = self.items(module).iter().flat_map(|item| match item {
                    Item::Use(it) => imports(&it.tree),
                    _ => Vec::new(),
                });
                self.resolve(module, &imported.find(|(name, _)| name == first)?.1)?
            }
        };
        self.resolve(&next, rest)
    }
}

/// Each name that a `use` brings in, with its path.
pub fn imports(tree: &UseTree) -> Vec<(String, Path)> {
    match tree {
        UseTree::Name(it) => vec![(it.ident.to_string(), vec![it.ident.to_string()])],
        UseTree::Rename(it) => vec![(it.rename.to_string(), vec![it.ident.to_string()])],
        UseTree::Group(it) => it.items.iter().flat_map(imports).collect(),
        UseTree::Glob(_) => Vec::new(),
        UseTree::Path(it) => {
            let below = |(name, path)| (name, [vec![it.ident.to_string()], path].concat());
            imports(&it.tree).into_iter().map(below).collect()
        }
    }
}

pub fn name(item: &Item) -> Option<String> {
    let name = match item {
        Item::Const(it) => &it.ident,
        Item::Enum(it) => &it.ident,
        Item::Fn(it) => &it.sig.ident,
        Item::Macro(it) => it.ident.as_ref()?,
        Item::Mod(it) => &it.ident,
        Item::Struct(it) => &it.ident,
        Item::Trait(it) => &it.ident,
        Item::Type(it) => &it.ident,
        _ => return None,
    };
    Some(name.to_string())
}
