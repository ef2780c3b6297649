/*
 * Replays schedules one after the other, and prints for each when its last rank finished, in
 * microseconds. Usage: replay FILE
 *
 * The file is 32-bit integers: how many schedules there are, then for each schedule and each rank
 * how many instructions it has, and those. An instruction is a kind, a message, a peer and a size.
 */
#include <mpi.h>
#include <simgrid/actor.h>
#include <stdio.h>
#include <stdlib.h>

enum { SEND, RECV, WAIT };
struct instruction { int kind, message, peer, bytes; };

enum { MOST_BYTES = 1 << 24, MOST_MESSAGES = 1 << 20, SECONDS_EACH = 1 };

/* SMPI runs all ranks in one process, so with privatization off they share these. */
static int *words;
static int finished;
static double latest;
static MPI_Request requests[2][MOST_MESSAGES];

static int *read_words(const char *path) {
  FILE *file = fopen(path, "rb");
  fseek(file, 0, SEEK_END);
  long size = ftell(file);
  int *contents = malloc(size);
  rewind(file);
  if (fread(contents, size, 1, file) != 1) abort();
  fclose(file);
  return contents;
}

/* In place of a peer, a wait has the kind of what it waits for. */
static void perform(struct instruction it, char *buffer) {
  if (it.message >= MOST_MESSAGES || it.bytes > MOST_BYTES) abort();
  MPI_Request *request = &requests[it.kind == WAIT ? it.peer : it.kind][it.message];
  /* With one tag for all, SMPI can let a short message overtake a long one. */
  int tag = it.message;
  if (it.kind == SEND) MPI_Isend(buffer, it.bytes, MPI_BYTE, it.peer, tag, MPI_COMM_WORLD, request);
  if (it.kind == RECV) MPI_Irecv(buffer, it.bytes, MPI_BYTE, it.peer, tag, MPI_COMM_WORLD, request);
  if (it.kind == WAIT) MPI_Wait(request, MPI_STATUS_IGNORE);
}

int main(int argc, char **argv) {
  int rank, ranks;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (!words) words = read_words(argv[1]);
  /* SMPI copies nothing to or from such memory. */
  char *buffer = SMPI_SHARED_MALLOC(MOST_BYTES);

  int *next = words + 1;
  for (int schedule = 1; schedule <= words[0]; schedule++) {
    double start = schedule * SECONDS_EACH;
    if (MPI_Wtime() > start) abort();
    sg_actor_sleep_for(start - MPI_Wtime());
    for (int owner = 0; owner < ranks; owner++) {
      int count = *next++;
      struct instruction *own = (struct instruction *)next;
      for (int index = 0; owner == rank && index < count; index++) perform(own[index], buffer);
      next += 4 * count;
    }
    if (MPI_Wtime() > latest) latest = MPI_Wtime();
    if (++finished % ranks == 0) printf("%.6f\n", (latest - start) * 1e6);
  }
  SMPI_SHARED_FREE(buffer);
  return MPI_Finalize();
}
