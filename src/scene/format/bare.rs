//! Lets a variant with no fields go without its brackets: `Sphere` for `Sphere()`.
//!
//! serde cannot look ahead for a bracket. So [`Bare`] stands between it and ron at each stage of reading an enum, and
//! passes everything on. Where ron finds no bracket to open, it supplies an empty set of fields.

use std::fmt;

use serde::de::value::MapDeserializer;
use serde::de::{DeserializeSeed, Deserializer, EnumAccess, MapAccess, VariantAccess, Visitor};

/// Wraps the deserializer of an enum, and then each thing that it hands on.
pub(super) struct Bare<T>(pub T);

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Bare<D> {
    type Error = D::Error;

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        self.0.deserialize_enum(name, variants, Bare(visitor))
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Bare<V> {
    type Value = V::Value;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.expecting(out)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<V::Value, A::Error> {
        self.0.visit_enum(Bare(access))
    }
}

impl<'de, A: EnumAccess<'de>> EnumAccess<'de> for Bare<A> {
    type Error = A::Error;
    type Variant = Bare<A::Variant>;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self::Variant), A::Error> {
        let (name, variant) = self.0.variant_seed(seed)?;
        Ok((name, Bare(variant)))
    }
}

impl<'de, A: VariantAccess<'de>> VariantAccess<'de> for Bare<A> {
    type Error = A::Error;

    fn unit_variant(self) -> Result<(), A::Error> {
        self.0.unit_variant()
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, A::Error> {
        self.0.newtype_variant_seed(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, A::Error> {
        self.0.tuple_variant(length, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, A::Error> {
        let mut unused = Some(visitor);
        let outcome = self.0.struct_variant(fields, Lent(&mut unused));
        match unused {
            // ron never came to the fields, so there was no bracket.
            Some(visitor) => visitor.visit_map(MapDeserializer::new(std::iter::empty::<((), ())>())),
            None => outcome,
        }
    }
}

/// A visitor that stays with its owner unless it is given fields to visit.
struct Lent<'a, V>(&'a mut Option<V>);

impl<'de, V: Visitor<'de>> Visitor<'de> for Lent<'_, V> {
    type Value = V::Value;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("fields in brackets")
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<V::Value, A::Error> {
        let visitor = self.0.take().expect("visiting uses up the loan, so it happens once");
        visitor.visit_map(fields)
    }
}
