/*
 * Makes one call and prints when the last rank finished, in microseconds.
 * Usage: one-allreduce BYTES
 */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

/* SMPI runs all ranks in one process, so with privatization off they share these. */
static int finished;
static double latest;

int main(int argc, char **argv) {
  int ranks;
  MPI_Init(&argc, &argv);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  int count = atoi(argv[1]) / sizeof(int);
  int *input = calloc(count, sizeof(int));
  int *output = calloc(count, sizeof(int));

  double start = MPI_Wtime();
  MPI_Allreduce(input, output, count, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  double elapsed = MPI_Wtime() - start;

  if (elapsed > latest) latest = elapsed;
  if (++finished == ranks) printf("%.6f\n", latest * 1e6);
  free(input);
  free(output);
  return MPI_Finalize();
}
