import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import org.apache.jena.query.Dataset;
import org.apache.jena.query.DatasetFactory;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryExecution;
import org.apache.jena.query.QueryExecutionFactory;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.query.ResultSetFormatter;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.update.UpdateAction;

/** Fuseki's query engine, behind the same HTTP as oxigraph.mjs has. */
public final class JenaStore
{
    private static final String QUERY_FIELD = "query=";
    private static final String UPDATE_FIELD = "update=";
    private static Dataset dataset = DatasetFactory.createTxnMem();

    private static void select(String text, OutputStream reply)
    {
        Query query = QueryFactory.create(text);
        try (QueryExecution execution = QueryExecutionFactory.create(query, dataset)) {
            if (query.isAskType())
                ResultSetFormatter.outputAsJSON(reply, execution.execAsk());
            else
                ResultSetFormatter.outputAsJSON(reply, execution.execSelect());
        }
    }

    private static void answer(HttpExchange exchange, OutputStream reply) throws IOException
    {
        if (exchange.getRequestMethod().equals("PUT")) {
            dataset = DatasetFactory.createTxnMem();
            RDFDataMgr.read(dataset, exchange.getRequestBody(), Lang.TRIG);
            return;
        }
        String form = new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8);
        for (String field : form.split("&")) {
            String decoded = URLDecoder.decode(field, StandardCharsets.UTF_8);
            if (decoded.startsWith(QUERY_FIELD))
                select(decoded.substring(QUERY_FIELD.length()), reply);
            else if (decoded.startsWith(UPDATE_FIELD))
                UpdateAction.parseExecute(decoded.substring(UPDATE_FIELD.length()), dataset);
        }
    }

    private static void handle(HttpExchange exchange) throws IOException
    {
        ByteArrayOutputStream reply = new ByteArrayOutputStream();
        int status = 200;
        try {
            answer(exchange, reply);
            exchange.getResponseHeaders().set("Content-Type", "application/sparql-results+json");
        } catch (RuntimeException error) {
            status = 400;
            reply.reset();
            reply.write(error.toString().getBytes(StandardCharsets.UTF_8));
        }
        exchange.sendResponseHeaders(status, reply.size());
        reply.writeTo(exchange.getResponseBody());
        exchange.close();
    }

    public static void main(String[] arguments) throws IOException
    {
        System.setProperty("sun.net.httpserver.nodelay", "true");
        HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/", JenaStore::handle);
        server.start();
        System.out.println(server.getAddress().getPort());
        System.in.readAllBytes();
        System.exit(0);
    }
}
