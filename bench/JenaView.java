import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.apache.jena.query.QueryExecution;
import org.apache.jena.query.ResultSetFormatter;
import org.apache.jena.rdf.model.Model;
import org.apache.jena.rdf.model.ModelFactory;
import org.apache.jena.rdfs.RDFSFactory;
import org.apache.jena.riot.RDFDataMgr;

/** Times queries on Jena's RDFS view, as bench/timing.h does: JenaView DATA ONTOLOGY QUERY... */
public final class JenaView
{
    private static final int TIMEOUT_SECONDS = 30;

    private static final class LineCounter extends OutputStream
    {
        long lines;

        @Override public void write(int b)
        {
            lines += b == '\n' ? 1 : 0;
        }

        @Override public void write(byte[] bytes, int offset, int length)
        {
            for (int i = offset; i < offset + length; i++) {
                lines += bytes[i] == '\n' ? 1 : 0;
            }
        }
    }

    private static long rows(Model model, String query)
    {
        try (QueryExecution execution = QueryExecution.model(model)
                                            .query(query)
                                            .timeout(TIMEOUT_SECONDS, TimeUnit.SECONDS)
                                            .build()) {
            LineCounter counter = new LineCounter();
            ResultSetFormatter.outputAsTSV(counter, execution.execSelect());
            return counter.lines - 1;
        }
    }

    private static String timing(Model model, String query)
    {
        long began = System.nanoTime();
        long rows = rows(model, query);
        long first = System.nanoTime() - began;
        long best = first;
        for (int run = 1; run < 30 && (run < 3 || System.nanoTime() - began < 1e9); run++) {
            long start = System.nanoTime();
            rows(model, query);
            best = Math.min(best, System.nanoTime() - start);
        }
        return rows + " " + first / 1e9 + " " + best / 1e9;
    }

    public static void main(String[] args) throws Exception
    {
        Model data = RDFDataMgr.loadModel(args[0]);
        Model ontology = RDFDataMgr.loadModel(args[1]);
        data.add(ontology);
        Model view = ModelFactory.createModelForGraph(
            RDFSFactory.graphRDFS(data.getGraph(), ontology.getGraph()));
        for (int i = 2; i < args.length; i++) {
            String query = Files.readString(Path.of(args[i]));
            try {
                System.out.println(timing(view, query));
            } catch (RuntimeException failure) {
                System.out.println("failed");
            }
        }
        System.exit(0);
    }
}
