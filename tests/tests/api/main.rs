//! The public API is a promise, so a change to it must show in `listing.txt`. `UPDATE_SNAPSHOTS=1` writes that anew.

mod modules;

use earley_tests::command::Folder;
use modules::{Modules, Path, imports};
use std::collections::BTreeSet;
use std::{env, fs};
use syn::{Attribute, ImplItem, Item, TraitItem, Type, Visibility, parse_quote};

/// The name, the folder, and whether its API is stable.
const CRATES: [(&str, &str, bool); 9] = [
    ("earley_runtime", "earley-runtime", true),
    ("earley_gen_syntax", "earley-gen/syntax", false),
    ("earley_gen_core", "earley-gen/core", false),
    ("earley_gen", "earley-gen", true),
    ("earley_derive", "earley-gen/derive", true),
    ("earley_tools", "earley-gen/tools", true),
    ("earley_classic", "earley-gen/classic", true),
    ("earley_server", "earley-gen/server", true),
    ("earley_test", "earley-gen/test", true),
];

const SAMPLE: &str = r#"%token N = /[0-9]/; list = "[" items:item ** "," N? "]"; item = N -> number | list;"#;

#[test]
fn the_listing_is_up_to_date() {
    let (mut modules, mut listing) = (Modules::default(), String::new());
    for (name, folder, _) in CRATES {
        modules.load(vec![name.into()], &earley_tests::project().join(folder).join("src/lib.rs"));
    }
    for (name, ..) in CRATES.into_iter().filter(|it| it.2) {
        listing.extend(exports(&modules, &vec![name.into()]));
    }
    let rust = earley_gen::Builder::from_text("sample.earley", SAMPLE).generate().unwrap().text;
    listing += &format!("## generated code\n{}\n", generated(&syn::parse_file(&rust).unwrap().items));
    listing += &options();
    let path = "tests/api/listing.txt";
    if env::var_os("UPDATE_SNAPSHOTS").is_some() {
        fs::write(path, &listing).unwrap();
    }
    let stored = fs::read_to_string(path).unwrap();
    let difference = stored.lines().zip(listing.lines()).find(|(old, new)| old != new);
    assert!(stored == listing, "the API has changed, first at {difference:?}");
}

/// A section for each item that users can name in `module`, or below it.
fn exports(modules: &Modules, module: &Path) -> BTreeSet<String> {
    let mut sections = BTreeSet::new();
    for item in modules.items(module) {
        let targets = match item {
            Item::Use(it) if is_public(&it.vis, &it.attrs) => {
                let resolved =
                    |(name, path): (_, Path)| (name, modules.resolve(module, &path).unwrap_or(path));
                imports(&it.tree).into_iter().map(resolved).collect()
            }
            Item::Mod(it) if is_public(&it.vis, &it.attrs) => {
                sections.extend(exports(modules, &[&module[..], &[it.ident.to_string()]].concat()));
                continue;
            }
            _ => Vec::from_iter(
                modules::name(item).map(|name| (name.clone(), [&module[..], &[name]].concat())),
            ),
        };
        for (name, target) in targets {
            // What a macro defines has only its name here.
            let made = modules.definitions(&target).next().is_none().then(String::new);
            let Some(declared) = modules.definitions(&target).find_map(declaration).or(made) else {
                continue;
            };
            let blocks: BTreeSet<String> = modules
                .all_items()
                .filter(|(module, item)| implemented_type(modules, module, item).as_ref() == Some(&target))
                .filter_map(|(_, item)| declaration(item))
                .collect();
            sections.insert(format!(
                "## {}::{name}\n{declared}{}\n",
                module.join("::"),
                String::from_iter(blocks)
            ));
        }
    }
    sections
}

fn generated(items: &[Item]) -> String {
    let shown = |item: &Item| match item {
        Item::Mod(it) if is_public(&it.vis, &it.attrs) => {
            Some(format!("pub mod {} {{\n{}}}\n", it.ident, generated(&it.content.as_ref()?.1)))
        }
        _ => declaration(item),
    };
    items.iter().filter_map(shown).collect()
}

fn implemented_type(modules: &Modules, module: &Path, item: &Item) -> Option<Path> {
    let Item::Impl(block) = item else { return None };
    let Type::Path(ty) = &*block.self_ty else { return None };
    modules
        .resolve(module, &ty.path.segments.iter().map(|segment| segment.ident.to_string()).collect::<Path>())
}

/// What a user sees of `item`, without docs and bodies.
fn declaration(item: &Item) -> Option<String> {
    let mut item = item.clone();
    let is_kept = match &mut item {
        Item::Fn(it) => {
            it.block = parse_quote!({});
            keep(&it.vis, &mut it.attrs)
        }
        Item::Struct(it) => {
            let fields =
                it.fields.iter_mut().filter_map(|field| keep(&field.vis, &mut field.attrs).then_some(field));
            let fields: Vec<_> = fields.map(|field| field.clone()).collect();
            it.fields = syn::Fields::Named(parse_quote!({ #(#fields),* }));
            keep(&it.vis, &mut it.attrs)
        }
        Item::Enum(it) => {
            for variant in &mut it.variants {
                variant.attrs.clear();
                variant.fields.iter_mut().for_each(|field| field.attrs.clear());
            }
            keep(&it.vis, &mut it.attrs)
        }
        Item::Trait(it) => {
            it.items.retain_mut(|member| match member {
                TraitItem::Fn(member) => {
                    member.default.iter_mut().for_each(|body| *body = parse_quote!({}));
                    keep(&it.vis, &mut member.attrs)
                }
                TraitItem::Type(member) => keep(&it.vis, &mut member.attrs),
                _ => true,
            });
            keep(&it.vis, &mut it.attrs)
        }
        Item::Impl(it) => {
            it.items.retain_mut(|member| match member {
                ImplItem::Fn(member) => {
                    member.block = parse_quote!({});
                    keep(&member.vis, &mut member.attrs)
                }
                ImplItem::Const(member) => keep(&member.vis, &mut member.attrs),
                _ => true,
            });
            keep(&parse_quote!(pub), &mut it.attrs) && (it.trait_.is_some() || !it.items.is_empty())
        }
        Item::Const(it) => keep(&it.vis, &mut it.attrs),
        Item::Type(it) => keep(&it.vis, &mut it.attrs),
        Item::Macro(it) if it.attrs.iter().any(|attribute| attribute.path().is_ident("macro_export")) => {
            return is_public(&parse_quote!(pub), &it.attrs).then(|| "macro\n".into());
        }
        _ => false,
    };
    is_kept.then(|| {
        prettyplease::unparse(&parse_quote!(#item)).replace("\n    {}\n", "\n").replace(" {}\n", ";\n")
    })
}

/// Tells whether an item is public, and drops the attributes that promise nothing.
fn keep(visibility: &Visibility, attributes: &mut Vec<Attribute>) -> bool {
    let is_public = is_public(visibility, attributes);
    let promises = ["derive", "non_exhaustive", "proc_macro_derive"];
    attributes.retain(|attribute| promises.iter().any(|name| attribute.path().is_ident(name)));
    is_public
}

fn is_public(visibility: &Visibility, attributes: &[Attribute]) -> bool {
    let is_hidden =
        |attribute: &Attribute| attribute.path().is_ident("doc") && attribute.meta.require_list().is_ok();
    matches!(visibility, Visibility::Public(_)) && !attributes.iter().any(is_hidden)
}

/// The options of each command, from its help.
fn options() -> String {
    let folder = Folder::with(&[]);
    let help = folder.earley(&["-h"]).output;
    let commands =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let mut listing = String::new();
    for command in commands.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help") {
        listing += &format!("## earley {command}\n");
        let is_flag = |line: &&str| line.starts_with('-') && line.contains(char::is_alphabetic);
        for line in folder.earley(&[command, "-h"]).output.lines().map(str::trim).filter(is_flag) {
            let values = line
                .split_once(" [possible values:")
                .map_or(String::new(), |it| format!(" [{}", it.1.trim()));
            listing += &format!("{}{values}\n", line.split("  ").next().unwrap());
        }
        listing += "\n";
    }
    listing
}
