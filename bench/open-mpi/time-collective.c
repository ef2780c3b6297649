// Times calls of one collective, back to back, as ../time-collective.js does.
// Usage: time-collective COLLECTIVE BYTES TIMED UNTIMED; prints the slowest rank's µs a call.
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum collective { ALLREDUCE, BCAST, ALLGATHERV, BARRIER };
static const char *NAMES[] = {"allreduce", "bcast", "allgatherv", "barrier"};

int main(int argc, char **argv) {
  int rank, size;
  MPI_Init(&argc, &argv);
  MPI_Comm world = MPI_COMM_WORLD;
  MPI_Comm_rank(world, &rank);
  MPI_Comm_size(world, &size);

  enum collective which = ALLREDUCE;
  while (which < BARRIER && strcmp(argv[1], NAMES[which]) != 0) which++;
  int bytes = atoi(argv[2]), timed = atoi(argv[3]), untimed = atoi(argv[4]);
  int doubles = bytes / sizeof(double);

  double *send = malloc(bytes + 1);
  void *recv = calloc(which == ALLGATHERV ? size : 1, bytes + 1);
  int *counts = malloc(size * sizeof(int)), *displs = malloc(size * sizeof(int));
  for (int i = 0; i < doubles; i++) send[i] = rank + 1;
  for (int r = 0; r < size; r++) counts[r] = bytes, displs[r] = r * bytes;

  double start = 0, slowest;
  for (int i = -untimed; i < timed; i++) {
    if (i == 0) {
      MPI_Barrier(world);
      start = MPI_Wtime();
    }
    switch (which) {
      case ALLREDUCE: MPI_Allreduce(send, recv, doubles, MPI_DOUBLE, MPI_SUM, world); break;
      case BCAST: MPI_Bcast(send, bytes, MPI_BYTE, (i + untimed) % size, world); break;
      case ALLGATHERV: MPI_Allgatherv(send, bytes, MPI_BYTE, recv, counts, displs, MPI_BYTE, world); break;
      case BARRIER: MPI_Barrier(world); break;
    }
  }
  double seconds = MPI_Wtime() - start;

  MPI_Reduce(&seconds, &slowest, 1, MPI_DOUBLE, MPI_MAX, 0, world);
  if (rank == 0) printf("%f\n", 1e6 * slowest / timed);
  MPI_Finalize();
  return 0;
}
