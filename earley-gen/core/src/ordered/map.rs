use super::index::{Index, Place};

/// Like a `BTreeMap`, except that removing an entry frees no memory.
#[derive(Clone, Debug)]
pub struct OrderedMap<K, V> {
    slots: Vec<Option<(K, V)>>,
    index: Index,
}

impl<K: Ord, V> OrderedMap<K, V> {
    pub fn new() -> Self {
        Self { slots: Vec::new(), index: Index::default() }
    }

    fn pair(&self, slot: usize) -> &(K, V) {
        self.slots[slot].as_ref().expect("the index holds only full slots")
    }

    fn find(&self, key: &K) -> Result<Place, Place> {
        self.index.find(&|slot| self.pair(slot as usize).0.cmp(key))
    }

    pub fn get(&self, key: &K) -> Option<&V> {
        Some(&self.pair(self.index.slot(self.find(key).ok()?)).1)
    }

    pub fn contains_key(&self, key: &K) -> bool {
        self.find(key).is_ok()
    }

    pub fn len(&self) -> usize {
        self.index.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn entry(&mut self, key: K) -> Entry<'_, K, V> {
        Entry(self, key)
    }

    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.find(&key) {
            Ok(place) => Some(self.slots[self.index.slot(place)].replace((key, value))?.1),
            Err(place) => {
                self.add(place, key, value);
                None
            }
        }
    }

    fn add(&mut self, place: Place, key: K, value: V) -> usize {
        self.index.insert(place, self.slots.len());
        self.slots.push(Some((key, value)));
        self.slots.len() - 1
    }

    pub fn remove(&mut self, key: &K) -> Option<V> {
        let place = self.find(key).ok()?;
        Some(self.slots[self.index.remove(place)].take()?.1)
    }

    pub fn iter(&self) -> std::vec::IntoIter<(&K, &V)> {
        let mut pairs = Vec::new();
        for slot in self.index.slots() {
            let (key, value) = self.pair(slot as usize);
            pairs.push((key, value));
        }
        pairs.into_iter()
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.iter().map(|(key, _)| key)
    }

    pub fn into_values(self) -> impl Iterator<Item = V> {
        self.into_iter().map(|(_, value)| value)
    }

    /// In no particular order.
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.slots.iter_mut().flatten().map(|(_, value)| value)
    }
}

/// The place of a key, whether or not it is there.
pub struct Entry<'m, K, V>(&'m mut OrderedMap<K, V>, K);

impl<'m, K: Ord, V> Entry<'m, K, V> {
    pub fn or_insert_with_key(self, make: impl FnOnce(&K) -> V) -> &'m mut V {
        let Self(map, key) = self;
        let slot = match map.find(&key) {
            Ok(place) => map.index.slot(place),
            Err(place) => {
                let value = make(&key);
                map.add(place, key, value)
            }
        };
        &mut map.slots[slot].as_mut().expect("the index holds only full slots").1
    }

    pub fn or_insert_with(self, make: impl FnOnce() -> V) -> &'m mut V {
        self.or_insert_with_key(|_| make())
    }

    pub fn or_insert(self, value: V) -> &'m mut V {
        self.or_insert_with(|| value)
    }

    pub fn or_default(self) -> &'m mut V
    where
        V: Default,
    {
        self.or_insert_with(V::default)
    }
}

impl<K: Ord, V> Default for OrderedMap<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K, V> IntoIterator for OrderedMap<K, V> {
    type Item = (K, V);
    type IntoIter = std::vec::IntoIter<(K, V)>;

    fn into_iter(mut self) -> Self::IntoIter {
        let mut pairs = Vec::new();
        for slot in self.index.slots() {
            if let Some(pair) = self.slots[slot as usize].take() {
                pairs.push(pair);
            }
        }
        pairs.into_iter()
    }
}

impl<'m, K: Ord, V> IntoIterator for &'m OrderedMap<K, V> {
    type Item = (&'m K, &'m V);
    type IntoIter = std::vec::IntoIter<Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<K: Ord, V: PartialEq> PartialEq for OrderedMap<K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().as_slice() == other.iter().as_slice()
    }
}

impl<K: Ord, V> std::ops::Index<&K> for OrderedMap<K, V> {
    type Output = V;

    fn index(&self, key: &K) -> &V {
        self.get(key).expect("the key is in the map")
    }
}

impl<K: Ord, V> FromIterator<(K, V)> for OrderedMap<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let mut map = Self::new();
        for (key, value) in pairs {
            map.insert(key, value);
        }
        map
    }
}
