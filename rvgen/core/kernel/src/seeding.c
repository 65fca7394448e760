/* A block's first state, as NumPy's SeedSequence and PCG64DXSM would make it. The hash is O'Neill's
 * seed_seq_fe (2015): the seed's 32-bit words are stirred into a pool, from which the state comes. */
#include "stream.h"

#define POOL 4

/* Each call of a hash moves its key on. */
typedef struct {
    uint32_t key, step;
} Hash;

INLINE uint32_t hashed(Hash *hash, uint32_t value) {
    value ^= hash->key;
    value *= hash->key *= hash->step;
    return value ^ value >> 16;
}

INLINE void stir(uint32_t *into, Hash *hash, uint32_t value) {
    uint32_t mixed = 0xca01f9dd * *into - 0x4973f715 * hashed(hash, value);
    *into = mixed ^ mixed >> 16;
}

INLINE uint32_t half_at(Array bytes, ptrdiff_t place) {
    uint32_t half;
    memcpy(&half, bytes.bytes + 4 * place, 4);
    return half;
}

/* The seed has at least as many words as the pool. */
int64_t seed_pcg(const Array *args) {
    Array engine = args[0], seed = args[1];
    if (engine.length != PCG_WORDS || seed.length % 4 || seed.length < 4 * POOL) return REFUSED;
    uint32_t pool[POOL];
    Hash in = {0x43b0d7e5, 0x931e8875}, out = {0x8b51f9dd, 0x58f38ded};
    for (int to = 0; to < POOL; to++) pool[to] = hashed(&in, half_at(seed, to));
    for (int from = 0; from < POOL; from++)
        for (int to = 0; to < POOL; to++)
            if (to != from) stir(&pool[to], &in, pool[from]);
    for (ptrdiff_t from = POOL; from < seed.length / 4; from++)
        for (int to = 0; to < POOL; to++) stir(&pool[to], &in, half_at(seed, from));

    uint64_t words[4] = {0};
    for (int i = 0; i < 8; i++) words[i / 2] |= (uint64_t)hashed(&out, pool[i % POOL]) << i % 2 * 32;
    /* The first two steps are by PCG64's full multiplier, though later ones are not. */
    const uint128 multiplier = (uint128)0x2360ed051fc65da4 << 64 | 0x4385df649fccf645;
    uint128 increment = ((uint128)words[2] << 64 | words[3]) << 1 | 1;
    uint128 state = (increment + ((uint128)words[0] << 64 | words[1])) * multiplier + increment;
    engine.words[STATE_HIGH] = state >> 64, engine.words[STATE_LOW] = state;
    engine.words[INCREMENT_HIGH] = increment >> 64, engine.words[INCREMENT_LOW] = increment;
    engine.words[HAS_SPARE] = engine.words[SPARE] = 0;
    return DONE;
}
