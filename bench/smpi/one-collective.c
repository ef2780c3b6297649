/*
 * Makes one call and prints when the last rank finished, in microseconds.
 * Usage: one-collective allreduce|bcast|allgather BYTES
 */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* SMPI runs all ranks in one process, so with privatization off they share these. */
static int finished;
static double latest;

int main(int argc, char **argv) {
  int ranks;
  MPI_Init(&argc, &argv);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  int count = atoi(argv[2]) / sizeof(int);
  int gathers = strcmp(argv[1], "allgather") == 0;
  int *input = calloc(count, sizeof(int));
  int *output = calloc((size_t)count * (gathers ? ranks : 1), sizeof(int));

  double start = MPI_Wtime();
  if (gathers) {
    MPI_Allgather(input, count, MPI_INT, output, count, MPI_INT, MPI_COMM_WORLD);
  } else if (strcmp(argv[1], "bcast") == 0) {
    MPI_Bcast(output, count, MPI_INT, 0, MPI_COMM_WORLD);
  } else {
    MPI_Allreduce(input, output, count, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  }
  double elapsed = MPI_Wtime() - start;

  if (elapsed > latest) latest = elapsed;
  if (++finished == ranks) printf("%.6f\n", latest * 1e6);
  free(input);
  free(output);
  return MPI_Finalize();
}
