// Tables that every sweep streams from memory.
#pragma once

#include <rkdleg/base/simd.h>

#include <memory>
#include <new>
#include <vector>

#include <sys/mman.h>

namespace rkdleg::internal
{
  constexpr std::size_t cache_line = 64;

  /// Aligns to cache lines, and asks for huge pages, without which a sweep over a large mesh waits
  /// for page tables.
  template <typename T>
  struct StreamAllocator
  {
    using value_type = T;

    StreamAllocator() = default;

    template <typename Other>
    explicit StreamAllocator(const StreamAllocator<Other> &)
    {
    }

    T *allocate(const std::size_t n)
    {
      void *const memory = ::operator new(n * sizeof(T), std::align_val_t(cache_line));
#ifdef MADV_HUGEPAGE
      constexpr std::size_t huge_page = 2 << 20;
      void *start = memory;
      if (std::size_t bytes = n * sizeof(T);
          std::align(huge_page, huge_page, start, bytes) != nullptr)
        ::madvise(start, bytes - bytes % huge_page, MADV_HUGEPAGE);
#endif
      return static_cast<T *>(memory);
    }

    void deallocate(T *memory, std::size_t)
    {
      ::operator delete(memory, std::align_val_t(cache_line));
    }

    bool operator==(const StreamAllocator &) const
    {
      return true;
    }
    bool operator!=(const StreamAllocator &) const
    {
      return false;
    }
  };

  template <typename T>
  using Stream = std::vector<T, StreamAllocator<T>>;

  /// Asks for some memory at once.
  RKDLEG_INLINE void prefetch_bytes(const void *start, const std::size_t bytes)
  {
    for (std::size_t byte = 0; byte < bytes; byte += cache_line)
      __builtin_prefetch(static_cast<const char *>(start) + byte, 0, 2);
  }

  /// Asks for one of `n_parts` equal parts of some memory. A kernel spreads the parts over its
  /// loops: the processor's own prefetching comes in bursts, and then the arithmetic waits.
  template <std::size_t bytes, std::size_t n_parts>
  RKDLEG_INLINE void prefetch_part(const void *start, const std::size_t part)
  {
    constexpr std::size_t lines = (bytes + n_parts * cache_line - 1) / (n_parts * cache_line);
    const char *const first = static_cast<const char *>(start) + part * (bytes / n_parts);
#pragma GCC unroll 32
    for (std::size_t line = 0; line < lines; ++line)
      __builtin_prefetch(first + line * cache_line, 0, 2);
  }
} // namespace rkdleg::internal
