//! ASTs for serde.
//!
//! Serde recurses, and `serde_json` reads at most 128 levels. So an AST is a list of sections. The first is the root, in
//! the form that a derive gives. What lies [`DEPTH`] levels down in a section is left out there, and is a later section.

use super::Token;
use super::part::{Kind, Part};
use alloc::{collections::VecDeque, string::String, vec, vec::Vec};
use core::{fmt, ops::Range};
use serde_core::de::{
    self, DeserializeSeed, EnumAccess, IgnoredAny, MapAccess, SeqAccess, VariantAccess, Visitor,
};
use serde_core::ser::{SerializeStruct, SerializeTupleVariant};
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

const DEPTH: usize = 48;
/// What stands for a part that is left out.
const CONTINUED: &str = "continued";
const TOKEN_FIELDS: &[&str] = &["text", "span"];

/// A value so many levels down in its section.
struct At<P>(P, usize);

/// JSON writes no level for an option, and could not tell a `None` from what is left out inside a `Some`.
fn depth_below(value: &dyn Part, depth: usize) -> usize {
    depth + usize::from(!matches!(value.kind(), Kind::Optional))
}

pub fn serialize<S: Serializer>(root: &dyn Part, serializer: S) -> Result<S::Ok, S::Error> {
    let (mut sections, mut searched) = (vec![root], 0);
    while let Some(&section) = sections.get(searched) {
        let mut pending = vec![At(section, 0)];
        while let Some(At(value, depth)) = pending.pop() {
            if depth == DEPTH {
                sections.push(value);
            } else {
                let start = pending.len();
                pending.extend(value.parts().map(|part| At(part, depth_below(value, depth))));
                pending[start..].reverse();
            }
        }
        searched += 1;
    }
    serializer.collect_seq(sections.into_iter().map(|section| At(section, 0)))
}

impl Serialize for At<&dyn Part> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(value, depth) = *self;
        let below = |index| value.part(index).map(|part| At(part, depth_below(value, depth)));
        let parts = (0..).map_while(below);
        match value.kind() {
            _ if depth == DEPTH => serializer.serialize_str(CONTINUED),
            Kind::Token(token) => token.serialize(serializer),
            Kind::Span(span) => (span.start, span.end).serialize(serializer),
            Kind::List => serializer.collect_seq(parts.collect::<Vec<_>>()),
            Kind::Optional => below(0).serialize(serializer),
            Kind::Struct(schema) => {
                let mut fields = serializer.serialize_struct(schema.name, schema.field_names.len())?;
                for (name, part) in schema.field_names.iter().zip(parts) {
                    fields.serialize_field(name, &part)?;
                }
                fields.end()
            }
            Kind::Enum(schema) => {
                let (name, index, variant) =
                    (schema.name, value.tag() as u32, schema.variant_names[value.tag()]);
                match (below(0), below(1)) {
                    (None, _) => serializer.serialize_unit_variant(name, index, variant),
                    (Some(only), None) => serializer.serialize_newtype_variant(name, index, variant, &only),
                    (Some(first), Some(second)) => {
                        let mut fields = serializer.serialize_tuple_variant(name, index, variant, 2)?;
                        fields.serialize_field(&first)?;
                        fields.serialize_field(&second)?;
                        fields.end()
                    }
                }
            }
        }
    }
}

/// Its `text`, which is none if it is missing, and its `span`.
impl Serialize for Token {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Token", 2)?;
        fields.serialize_field("text", &(!self.is_missing()).then(|| self.text()))?;
        fields.serialize_field("span", &(self.span().start as u32, self.span().end as u32))?;
        fields.end()
    }
}

impl<'de> Deserialize<'de> for Token {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct("Token", TOKEN_FIELDS, TokenFields)
    }
}

struct TokenFields;

impl<'de> Visitor<'de> for TokenFields {
    type Value = Token;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a token")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<Token, A::Error> {
        let text: Option<String> = fields.next_element()?.ok_or_else(|| de::Error::missing_field("text"))?;
        Ok(Token::new(text.as_deref(), fields.next_element()?.unwrap_or_default()))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Token, A::Error> {
        let (mut text, mut span) = (None::<String>, (0, 0));
        while let Some(field) = fields.next_key_seed(IndexIn(TOKEN_FIELDS))? {
            match field {
                Some(0) => text = fields.next_value()?,
                Some(_) => span = fields.next_value()?,
                None => _ = fields.next_value::<IgnoredAny>()?,
            }
        }
        Ok(Token::new(text.as_deref(), span))
    }
}

pub fn deserialize<'de, T: Part + Default, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    let mut root = T::default();
    deserializer.deserialize_seq(Sections(&mut root))?;
    Ok(root)
}

/// The root, which is a default that the sections fill.
struct Sections<'a>(&'a mut dyn Part);

impl<'de> Visitor<'de> for Sections<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a list of the sections of an AST")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut given: A) -> Result<(), A::Error> {
        let (mut sections, mut parts) = (VecDeque::from([self.0]), Vec::new());
        while let Some(section) = sections.pop_front() {
            given
                .next_element_seed(At(&mut *section, 0))?
                .ok_or_else(|| de::Error::custom("a section is missing"))?;
            let mut pending = vec![At(section, 0)];
            while let Some(At(value, depth)) = pending.pop() {
                if depth == DEPTH {
                    sections.push_back(value);
                } else {
                    let depth = depth_below(value, depth);
                    value.parts_mut(0, &mut parts);
                    pending.extend(parts.drain(..).rev().map(|part| At(part, depth)));
                }
            }
        }
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for At<&mut dyn Part> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        match self.0.kind() {
            _ if self.1 == DEPTH => match String::deserialize(deserializer)? {
                text if text == CONTINUED => Ok(()),
                text => Err(de::Error::invalid_value(de::Unexpected::Str(&text), &CONTINUED)),
            },
            Kind::Token(_) => Token::deserialize(deserializer).map(|token| self.0.assign(token)),
            Kind::Span(_) => Deserialize::deserialize(deserializer)
                .map(|(start, end)| self.0.assign::<Range<usize>>(start..end)),
            Kind::List => deserializer.deserialize_seq(self),
            Kind::Optional => deserializer.deserialize_option(self),
            Kind::Struct(schema) => deserializer.deserialize_struct(schema.name, schema.field_names, self),
            Kind::Enum(schema) => deserializer.deserialize_enum(schema.name, schema.variant_names, self),
        }
    }
}

impl At<&mut dyn Part> {
    fn parts(self, skipped: usize) -> Vec<Self> {
        let (depth, mut parts) = (depth_below(self.0, self.1), Vec::new());
        self.0.parts_mut(skipped, &mut parts);
        parts.into_iter().map(|part| At(part, depth)).collect()
    }
}

impl<'de> Visitor<'de> for At<&mut dyn Part> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self.0.kind() {
            Kind::Struct(schema) => schema.name,
            Kind::Enum(schema) => schema.name,
            Kind::List => "a list",
            _ => "an option",
        })
    }

    fn visit_none<E: de::Error>(self) -> Result<(), E> {
        match self.0.kind() {
            Kind::Optional => Ok(()),
            _ => Err(de::Error::invalid_type(de::Unexpected::Option, &self)),
        }
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        self.visit_none()
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        if !matches!(self.0.kind(), Kind::Optional) {
            return Err(de::Error::invalid_type(de::Unexpected::Option, &self));
        }
        self.0.set_tag(1);
        self.parts(0).remove(0).deserialize(deserializer)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut given: A) -> Result<(), A::Error> {
        let Self(value, depth) = self;
        if !matches!(value.kind(), Kind::List) {
            for (index, part) in At(value, depth).parts(0).into_iter().enumerate() {
                given
                    .next_element_seed(part)?
                    .ok_or_else(|| de::Error::invalid_length(index, &"more fields"))?;
            }
            return Ok(());
        }
        // Each item is made before it is known to come, and the last is taken back.
        for length in 0.. {
            value.set_tag(length + 1);
            if given.next_element_seed(At(&mut *value, depth).parts(length).remove(0))?.is_none() {
                value.set_tag(length);
                break;
            }
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut given: A) -> Result<(), A::Error> {
        let Kind::Struct(schema) = self.0.kind() else {
            return Err(de::Error::invalid_type(de::Unexpected::Map, &self));
        };
        let mut fields: Vec<Option<Self>> = self.parts(0).into_iter().map(Some).collect();
        while let Some(index) = given.next_key_seed(IndexIn(schema.field_names))? {
            match index.map(|index| (fields[index].take(), schema.field_names[index])) {
                Some((Some(field), _)) => given.next_value_seed(field)?,
                Some((None, name)) => return Err(de::Error::duplicate_field(name)),
                None => _ = given.next_value::<IgnoredAny>()?,
            }
        }
        let is_needed = |field: &Self| !matches!(field.0.kind(), Kind::Span(_) | Kind::Optional);
        match fields.iter().position(|field| field.as_ref().is_some_and(is_needed)) {
            Some(index) => Err(de::Error::missing_field(schema.field_names[index])),
            None => Ok(()),
        }
    }

    fn visit_enum<A: EnumAccess<'de>>(self, given: A) -> Result<(), A::Error> {
        let Kind::Enum(schema) = self.0.kind() else {
            return Err(de::Error::invalid_type(de::Unexpected::Enum, &self));
        };
        let (index, content) = given.variant_seed(IndexIn(schema.variant_names))?;
        let unknown = || de::Error::custom(format_args!("`{}` has no such variant", schema.name));
        self.0.set_tag(index.ok_or_else(unknown)?);
        match self.0.parts().count() {
            0 => content.unit_variant(),
            1 => content.newtype_variant_seed(self.parts(0).remove(0)),
            count => content.tuple_variant(count, self),
        }
    }
}

/// Reads the name or the number of a field or a variant, and finds it among these names.
struct IndexIn(&'static [&'static str]);

impl<'de> DeserializeSeed<'de> for IndexIn {
    type Value = Option<usize>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for IndexIn {
    type Value = Option<usize>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("the name of a field or a variant")
    }

    fn visit_u64<E>(self, index: u64) -> Result<Self::Value, E> {
        Ok((index < self.0.len() as u64).then_some(index as usize))
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Self::Value, E> {
        self.visit_bytes(name.as_bytes())
    }

    fn visit_bytes<E>(self, name: &[u8]) -> Result<Self::Value, E> {
        Ok(self.0.iter().position(|known| known.as_bytes() == name))
    }
}
