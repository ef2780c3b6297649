// Makes the one collective call that its arguments name, on so many bytes in each block.
#include <mpi.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  int size, count = atoi(argv[2]) / sizeof(int);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  int *in = calloc(size * count, sizeof(int)), *out = calloc(size * count, sizeof(int));
  if (!strcmp(argv[1], "bcast")) MPI_Bcast(in, count, MPI_INT, 0, MPI_COMM_WORLD);
  if (!strcmp(argv[1], "allreduce")) MPI_Allreduce(in, out, count, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  if (!strcmp(argv[1], "allgather")) MPI_Allgather(in, count, MPI_INT, out, count, MPI_INT, MPI_COMM_WORLD);
  MPI_Finalize();
  return 0;
}
